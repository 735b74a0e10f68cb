import csv
import json
import math
import random
import re

import pytest


def evaluate(shell, *args, **options):
    return json.loads(shell.run("ldamodel", "eval", "-m", "out", "--json", *args, **options).stdout)


def export(shell, form, *args, output="export", **options):
    return shell.run("ldamodel", "export", "-m", "out", "-f", form, "-o", output, *args, **options)


def read_csv(path):
    with path.open(newline="") as file:
        return list(csv.DictReader(file))


def test_eval_gives_the_same_figures_in_each_form(shell):
    shell.train()
    result = evaluate(shell, "-i", "themes.txt")
    # Given its theme, each of a document's words is one of eight.
    assert result["perplexity"] == pytest.approx(8, abs=0.4)
    assert result["flagged_topics"] == 0
    assert evaluate(shell) == {**result, "perplexity": None}

    text = shell.run("ldamodel", "eval", "-m", "out/model.lda", "-i", "themes.txt").stdout
    assert f"held-out perplexity: {result['perplexity']:.1f}\n" in text
    table = shell.run("ldamodel", "eval", "-m", "out", "--tsv").stdout.splitlines()
    for row, topic in zip(csv.DictReader(table, delimiter="\t"), result["topics"], strict=True):
        assert row["words"].split() == topic["words"]
        assert f"{topic['npmi']:.3f}  {topic['c_v']:.3f}  {row['words']}\n" in text
        for key in ("umass", "npmi", "c_v", "share"):
            assert float(row[key]) == pytest.approx(topic[key], abs=1e-5)


def test_coherence_is_gensims(shell, themes):
    models = pytest.importorskip("gensim.models")
    dictionary_of = pytest.importorskip("gensim.corpora").Dictionary
    rng = random.Random(2)
    words = [word for theme in themes for word in theme]
    texts = [rng.choices(themes[i % 3] * 9 + words, k=rng.randint(1, 160)) for i in range(40)]
    shell.train()
    result = evaluate(shell, "-i", "-", "-n", 6, input="".join(" ".join(t) + "\n" for t in texts))
    for ours, theirs in (("umass", "u_mass"), ("npmi", "c_npmi"), ("c_v", "c_v")):
        expected = models.CoherenceModel(
            topics=[topic["words"] for topic in result["topics"]],
            texts=texts,
            dictionary=dictionary_of(texts),
            coherence=theirs,
            processes=1,
        ).get_coherence_per_topic()
        assert [topic[ours] for topic in result["topics"]] == pytest.approx(expected, abs=1e-6)


@pytest.fixture
def crowded(shell, themes):
    """Thirty topics of twenty tiny documents and an empty one."""
    rng = random.Random(3)
    lines = [" ".join(rng.sample(themes[i % 3], 2)) for i in range(20)]
    (shell.folder / "tiny.txt").write_text("\n".join([lines[0], "", *lines[1:]]) + "\n")
    shell.train("model.topics=30", "preprocess.min_df=1", source="tiny.txt")
    return shell


def test_coherence_of_too_many_topics_is_finite_or_undefined(crowded):
    topics = evaluate(crowded)["topics"]
    assert any(topic["flags"] == ["empty"] for topic in topics)
    for topic in topics:
        for key in ("umass", "npmi", "c_v"):
            assert topic[key] is None if len(topic["words"]) < 2 else math.isfinite(topic[key])
    assert not re.search(r"\b(nan|inf)\b", crowded.run("ldamodel", "eval", "-m", "out").stdout)


def test_pyldavis_export_keeps_empty_documents_and_topics(crowded):
    data = json.loads(export(crowded, "pyldavis", output="-").stdout)
    assert data["doc_lengths"] == [2, 0, *[2] * 19]
    assert sum(data["term_frequency"]) == 40
    for row in data["topic_term_dists"] + data["doc_topic_dists"]:
        assert sum(row) == pytest.approx(1, abs=1e-6)
    stored = crowded.table("out/doc_topics.tsv")[1:]
    for row, cells in zip(data["doc_topic_dists"], stored, strict=True):
        assert row == pytest.approx([float(cell) for cell in cells[1:]], rel=1e-5)
    for row, topic in zip(data["topic_term_dists"], evaluate(crowded)["topics"], strict=True):
        assert topic["words"][:1] in ([], [data["vocab"][row.index(max(row))]])


def test_pyldavis_takes_the_export(crowded):
    ldavis = pytest.importorskip("pyLDAvis")
    data = json.loads(export(crowded, "pyldavis", output="-").stdout)
    assert ldavis.prepare(**data, n_jobs=1).topic_order == list(range(30))


@pytest.mark.parametrize("layout", ["dense", "sparse", "none"])
def test_mallet_export_agrees_with_the_corpus(shell, layout):
    shell.train("model.optimize_priors=false", "model.alpha=0.5", f"output.doc_topics={layout}")
    export(shell, "mallet")
    words = [row[2] for row in shell.table("out/topics.tsv")[1:]]
    assert shell.table("export/topic-keys.txt") == [
        [str(k), "0.5", f"{words[k]} "] for k in range(3)
    ]
    text = (shell.folder / "themes.txt").read_text().split()
    home = {}
    for number, (line,) in enumerate(shell.table("export/word-topic-counts.txt")):
        index, word, *pairs = line.split(" ")
        counts = [int(pair.split(":")[1]) for pair in pairs]
        assert (int(index), sum(counts)) == (number, text.count(word))
        assert counts == sorted(counts, reverse=True)
        home[word] = int(pairs[0].split(":")[0])
    rows = shell.table("export/doc-topics.txt")
    assert [row[0] for row in rows] == [str(d) for d in range(90)]
    for d, row in enumerate(rows):
        assert float(row[2 + home[text[27 * d]]]) == pytest.approx(25.5 / 26.5, abs=0.05)


def test_csv_export_keeps_text_as_text_and_has_the_other_columns(shell):
    lines = (shell.folder / "themes.txt").read_text().splitlines()
    ids = ["=1+1", 'a,"b"', "tab\there\nline", *map(str, range(3, 90))]
    records = [{"id": i, "@by": "+x", "text": t + " =sum"} for i, t in zip(ids, lines, strict=True)]
    (shell.folder / "in.jsonl").write_text("".join(json.dumps(r) + "\n" for r in records))
    shell.train("preprocess.tokenizer=whitespace", "preprocess.max_df=1", source="in.jsonl")
    export(shell, "csv")
    rows = read_csv(shell.folder / "export/doc_topics.csv")
    assert [row["id"] for row in rows[:4]] == ["'=1+1", 'a,"b"', r"tab\x09here\x0aline", "3"]
    assert rows[0]["'@by"] == "'+x"
    assert sum(float(rows[0][f"topic_{k}"]) for k in range(3)) == pytest.approx(1)
    words = read_csv(shell.folder / "export/topic_words.csv")
    assert sum(int(row["count"]) for row in words if row["word"] == "'=sum") == 90
    topics = read_csv(shell.folder / "export/topics.csv")
    assert topics[0]["words"].split()[0] == words[0]["word"]


@pytest.mark.parametrize("change", ["edited", "moved", "piped"])
def test_without_its_corpus_a_model_is_judged_as_far_as_it_can_be(shell, change):
    source = shell.folder / "themes.txt"
    text = source.read_text()
    shell.train(source="-" if change == "piped" else source, input=text)
    if change == "edited":
        source.write_text(text.replace("wheat", "comet", 1))
    elif change == "moved":
        source.unlink()
    done = shell.run("ldamodel", "eval", "-m", "out", "--json", input=text)
    assert "warning: going on without the corpus" in done.stderr
    assert json.loads(done.stdout)["npmi"] is None
    assert json.loads(export(shell, "pyldavis", output="-").stdout)["doc_lengths"] == [25] * 90

    (shell.folder / "out/report.html").write_text("a page with excerpts")
    assert "is kept" in shell.run("ldamodel", "report", "-m", "out", status=2).stderr
    (shell.folder / "out/study.bin").write_text("cut short")
    (shell.folder / "out/doc_topics.tsv").write_text("id\ttopic_0\n1\t1\n")
    log = export(shell, "pyldavis", status=2).stderr
    assert "study.bin: not an ldatrain study" in log and "doc_topics.tsv:2" in log
    assert not (shell.folder / "export").exists()


@pytest.mark.parametrize(
    ("args", "message"),
    [
        (["export", "-f", "xlsx", "-o", "x"], "pyldavis, mallet, csv"),
        (["export", "-f", "csv", "-o", "-"], "name a folder"),
        (["export", "-f", "csv", "-o", "themes.txt"], "folder cannot be made"),
        (["export", "-f", "pyldavis", "-o", "out/model.lda"], "also an input"),
        (["report", "-o", "themes.txt"], "also an input"),
        (["eval", "-i", "themes.txt", "-s", "model.topics=4"], "corpus.* keys"),
        (["eval", "-i", "absent.txt"], "absent.txt"),
    ],
)
def test_refusals_name_the_cause_and_change_nothing(shell, args, message):
    shell.train()
    before = shell.snapshot(), shell.table("themes.txt")
    assert message in shell.run("ldamodel", *args, "-m", "out", status=2).stderr
    assert (shell.snapshot(), shell.table("themes.txt")) == before
