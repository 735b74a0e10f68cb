"""What the default takes out of raw text, and what it leaves."""

import base64
import binascii
import csv
import json
import random

import pytest
from test_mpi import mpirun

LICENCE = (
    "Permission granted under these terms covers copying, merging, publishing, sublicensing and "
    "selling, provided that the notice appears in substantial portions; the authors disclaim "
    "warranties, liability, damages, merchantability, fitness and infringement claims arising."
)
BLOB = random.Random(1).randbytes(900)


@pytest.fixture
def texts(themes):
    rng = random.Random(3)
    return [" ".join(rng.choices(themes[i % 3], k=20)) for i in range(60)]


def write(shell, texts, name="in.jsonl"):
    shell.write(name, "".join(json.dumps({"text": text}) + "\n" for text in texts))


def train(shell, texts, *settings, **options):
    write(shell, texts)
    limits = ["preprocess.min_df=1", "preprocess.max_df=1", "train.threads=1"]
    return shell.train(*limits, *settings, source="in.jsonl", **options)


def vocabulary(shell):
    shell.run("ldamodel", "export", "-m", "out", "--format", "csv", "-o", "tables")
    with (shell.folder / "tables/topic_words.csv").open(newline="") as file:
        return {row["word"] for row in csv.DictReader(file)}


NOISE = {
    "links and addresses": "{} https://t.co/Zr1 (see www.site.org/page) "
    "bit.ly/x0q <ann.lee@mail.example.org>",
    "encoded data": "{}\n"
    + base64.encodebytes(BLOB[:570]).decode()
    + "".join(binascii.b2a_uu(BLOB[i : i + 45]).decode() for i in range(0, 900, 45)),
    "mail headers": "From: Ann Lee\nSubject: Re: {}\nArticle-I.D.: host.123\n"
    "Organization: Big\n\tUniversity\n\n",
    "quoted replies": "Ann Lee writes:\n>> nested remark\n{}\n"
    "On Monday, Bob wrote:\n> earlier message\n-- \n",
    "notices of e-books": "Title page\n*** START OF THE PROJECT GUTENBERG EBOOK TALE ***\n{}\n"
    "*** END OF THE PROJECT GUTENBERG EBOOK TALE ***\ndonations welcome",
    "repeated passages": "{}\n" + LICENCE,
}


@pytest.mark.parametrize("kind", NOISE)
def test_noisy_text_gives_the_topics_of_clean_text(shell, texts, kind):
    train(shell, texts, out="clean")
    noisy = [NOISE[kind].format(text) if i % 2 else text for i, text in enumerate(texts)]
    log = train(shell, noisy).stderr
    assert f"dropped {kind}: " in log
    assert " in 30 documents, such as '" in log
    assert shell.read("out/doc_topics.tsv") == shell.read("clean/doc_topics.tsv")
    assert kind in shell.read("out/report.html").split("We removed")[1]
    for off in ("preprocess.clean=false", "preprocess.rules=2"):
        assert "dropped " + kind not in train(shell, noisy, off, out="raw").stderr
        assert shell.read("raw/doc_topics.tsv") != shell.read("clean/doc_topics.tsv")


@pytest.mark.parametrize("kind", NOISE)
def test_inference_cleans_in_the_same_way(shell, texts, kind):
    """The model knows the words of the noise, from a document in which they are none."""
    words = sorted(set(NOISE[kind].lower().replace(".", " ").replace(",", " ").split()), key=len)
    known = " ".join(word for word in words if word.isalpha())
    train(shell, [known, *(NOISE[kind].format(text) for text in texts)])
    write(shell, [texts[0], NOISE[kind].format(texts[0])], "new.jsonl")
    _, clean, noisy = shell.run("ldainfer", "-m", "out", "-i", "new.jsonl").stdout.splitlines()
    assert clean.split("\t")[1:] == noisy.split("\t")[1:]


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("asp.net/vb input/output U.S./Canada", {"asp", "net", "vb", "input", "output", "canada"}),
        ("Date: tomorrow\nPlace: library\n", {"date", "tomorrow", "place", "library"}),
        ("> hope springs\n> eternal\n", {"hope", "springs", "eternal"}),
        ("Ann wrote:\n> dogs bark\nwolves howl\n", {"dogs", "bark", "wolves", "howl"}),
        (
            "apples,pears,cherries,plums,quinces,medlars,figs",
            {"apples", "pears", "cherries", "plums", "quinces", "medlars", "figs"},
        ),
        (r"b'caf\xc3\xa9\nbistro \xf0\x9f\x98\x80'", {"café", "bistro"}),
        ('צה"ל צה״ל', {"צה״ל"}),
    ],
)
def test_the_writers_own_words_stay(shell, themes, texts, text, words):
    train(shell, [*texts, text])
    assert vocabulary(shell) - {word for theme in themes for word in theme} == words


def test_a_passage_is_found_across_the_cuts_of_long_texts(shell, themes, texts):
    books = [" ".join([*texts[i::6], "wheat " * i, LICENCE]) for i in range(6)]
    train(shell, books, "corpus.split=30")
    assert vocabulary(shell) == {word for theme in themes for word in theme}


def test_the_users_patterns_are_dropped_or_refused_by_name(shell, themes, texts):
    log = train(shell, [f"[Applause] {text}" for text in texts], r"preprocess.drop=\[\w+\]").stderr
    assert "dropped matches of preprocess.drop: 60 words" in log
    assert vocabulary(shell) == {word for theme in themes for word in theme}
    slow = train(shell, [*texts, "a" * 60 + "!"], "preprocess.drop=(a+)+$", status=2).stderr
    assert "preprocess.drop: the pattern '(a+)+$' runs too long" in slow
    assert "regular expression" in train(shell, texts, "preprocess.drop=(a", status=2).stderr


def test_a_confidential_report_has_no_examples(shell, texts):
    done = train(shell, [f"{text} secret@example.org" for text in texts], "output.excerpts=false")
    assert "secret" not in done.stderr
    assert not any(b"secret" in content for content in shell.snapshot().values())


def test_copies_are_counted_shown_once_and_can_be_left_out(shell, browser, texts):
    popular = " ".join(texts[0:12:3])
    copied = [*texts, popular, *[popular] * 12, f"violin {popular} comet", "wheat", "wheat"]
    log = train(shell, copied).stderr
    assert "warning: 13 of 76 documents are copies of others (12 exact and 1 near)" in log
    assert "repeated passages" not in log
    browser.open()
    for topic in range(3):
        browser.find(f"#list [data-topic='{topic}']").click()
        shown = browser.each("#documents p")
        assert len(set(shown)) == len(shown) == 10
    assert "12 exact and 1 near" in browser.find("#cleaning").text
    train(shell, copied, "train.copies=false")
    rows = [[float(x) for x in row[1:]] for row in shell.table("out/doc_topics.tsv")[1:]]
    assert len(rows) == 76
    assert rows[61] == pytest.approx(rows[60], abs=0.02)
    assert "fitted to 63 documents" in shell.read("out/report.html")
    assert "going on without" not in shell.run("ldamodel", "report", "-m", "out").stderr


def test_a_late_or_small_language_loses_its_stop_words_and_takes_none_from_english(shell, texts):
    english = [f"the war of {text} and it is with that" for text in texts * 18]
    german = [f"der {text[:40].rsplit(' ', 1)[0]} und das war nicht mit von" for text in texts[:20]]
    assert "dropped stop words of German" in train(shell, english + german).stderr
    assert vocabulary(shell) & {"der", "und", "nicht", "war"} == {"war"}


def test_thai_has_a_stop_list(shell):
    assert "language: Thai" in train(shell, ["แมวและสุนัขอยู่ในบ้านของเขาแต่ไม่มีอาหาร"] * 5).stderr
    assert vocabulary(shell) == {"แมว", "สุนัข", "บ้าน", "อาหาร"}


def test_words_are_shown_as_written_and_topics_get_a_suggestion(shell, browser, themes):
    rng = random.Random(1)
    forms = ["Fußball", "NASA", "iPhone"]
    phrases = ["wheat harvest", "piano concert", "comet orbit"]
    others = [[word for word in theme if word not in " ".join(phrases)] for theme in themes]
    parts = (
        [forms[i % 3]] * 2 + [phrases[i % 3]] * 2 + rng.choices(others[i % 3], k=9)
        for i in range(60)
    )
    train(
        shell,
        [" ".join(rng.sample(p, len(p))) + " Cattle nasa" * (i < 9) for i, p in enumerate(parts)],
    )
    rows = shell.rows("out/topics.tsv")
    assert {"fussball", "nasa", "iphone"} <= {w for row in rows for w in row["words"].split()}
    written = {word for row in rows for word in row["written_words"].split()}
    assert written == {*forms, *(word for theme in themes for word in theme)}
    assert sorted(row["suggested_name"] for row in rows) == sorted(phrases)
    browser.open()
    assert "Fußball" in browser.find("#list").text
    suggestion = browser.find("#suggestion").text
    browser.find("#suggestion").click()
    assert browser.find("#name").text.endswith(suggestion)


def test_the_log_names_the_common_words(shell, texts):
    log = train(shell, [f"{text} study" for text in texts], "preprocess.max_df=0.5").stderr
    assert "1 common words ('study')" in log


def test_threads_and_ranks_clean_alike(shell, texts):
    kinds = list(NOISE.values())
    noisy = [kinds[i % 6].format(f"NASA {text} " * 90) for i, text in enumerate(texts)]
    write(shell, [*noisy, *texts, *texts[:9], *["der Weizen und das ist nicht mit von"] * 4])
    flags = ["-i", "in.jsonl", "-k", 3, "--set=train.copies=false", "--set=train.iterations=20"]
    log = shell.run("ldatrain", *flags, "-o", "alone", "--set=train.threads=1").stderr
    assert all(f"dropped {kind}" in log for kind in [*NOISE, "stop words of German"])
    shell.run("ldatrain", *flags, "-o", "threads", "--set=train.threads=3")
    mpirun(shell, 3, [*flags, "-o", "ranks", "--set=train.threads=1"])
    alone = shell.snapshot("alone")
    for other in map(shell.snapshot, ("threads", "ranks")):
        for name in ("model.lda", "doc_topics.tsv", "study.bin", "report.html"):
            assert other[name] == alone[name], name
