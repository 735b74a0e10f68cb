"""Files that hold many documents give those documents, with their columns."""

import email.message
import email.utils
import json
import mailbox
import random
import re
import zipfile
from pathlib import Path

import pytest

MANUAL = Path(__file__).resolve().parents[2] / "docs/guides/exports.md"
NAMES = ["Writer One", "Writer Two"]


@pytest.fixture
def articles(themes):
    """Each has a title, a text, a day of March 2001 and an author."""
    rng = random.Random(5)
    return [
        (
            rng.choice(themes[i % 3]),
            " ".join(rng.choices(themes[i % 3], k=12)),
            1 + i % 24,
            NAMES[i % 2],
        )
        for i in range(48)
    ]


def check(shell, source, texts, terms=(), settings=()):
    """The file gives the model of `texts`, and has columns that give these terms."""
    limits = ["preprocess.min_df=1", "preprocess.max_df=1", "train.iterations=20"]
    shell.write("clean.txt", "".join(text + "\n" for text in texts))
    shell.train(*limits, source="clean.txt", out="clean")
    done = shell.run(
        "ldatrain", "-i", source, "-k", 3, "-o", "out", *settings, *(f"--set={s}" for s in limits)
    )
    assert shell.read("out/topics.tsv") == shell.read("clean/topics.tsv")
    found, expected = (
        [row[1:] for row in shell.table(f"{name}/doc_topics.tsv")] for name in ("out", "clean")
    )
    assert found == expected
    for term in terms:
        by = term.split("=")[0]
        table = shell.run("ldamodel", "effects", "-m", "out", "--by", by, "--tsv").stdout
        assert f"\t{term}\t" in table
    return done


def titled(articles):
    return [f"{title} {text}" for title, text, *_ in articles]


def test_nexis_uni(shell, articles):
    lines = [
        "Date and Time: Friday, 5 July 2019",
        "Job Number: 1",
        "1. First",
        "Client/Matter: -None-",
    ]
    for title, text, day, name in articles:
        lines += [title, "The Daily Paper", f"March {day}, 2001 Monday", "Copyright 2001 Paper Ltd"]
        lines += ["Length: 12 words", f"Byline:\xa0{name}", "Body", "", text]
        lines += ["Classification", "Language: ENGLISH"] * (day % 2) + [
            "Load-Date: May 1, 2001",
            "End of Document",
        ]
    body = "".join(f"<w:p><w:r><w:t>{line}</w:t></w:r></w:p>" for line in lines)
    space = "http://schemas.openxmlformats.org/wordprocessingml/2006/main"
    with zipfile.ZipFile(shell.folder / "in.docx", "w") as package:
        package.writestr("[Content_Types].xml", "<Types/>")
        package.writestr(
            "word/document.xml",
            f'<w:document xmlns:w="{space}"><w:body>{body}</w:body></w:document>',
        )
    check(shell, "in.docx", titled(articles), ["date", "author=Writer Two"])


def test_lexisnexis(shell, articles):
    parts = [
        f"   {i} of 48 DOCUMENTS\r\n\r\n   The Daily Paper\r\n\r\n"
        f"   March {day}, 2001 Monday\r\n\r\n{title}\r\n\r\n"
        f"BYLINE: {name}\r\n\r\nLENGTH: 12 words\r\n\r\n{text}\r\n\r\n"
        "LOAD-DATE: May 1, 2001\r\n\r\nLANGUAGE: ENGLISH\r\n"
        for i, (title, text, day, name) in enumerate(articles, 1)
    ]
    shell.write("in.TXT", "\ufeffDownload Request: All\r\nTerms: farming\r\n" + "".join(parts))
    check(shell, "in.TXT", titled(articles), ["date", "author=Writer Two"])


@pytest.mark.parametrize("has_codes", [False, True])
def test_factiva(shell, articles, has_codes):
    page = "<html><head><title>Factiva</title></head><body>"
    for i, (title, text, day, name) in enumerate(articles):
        cells = {
            "HD": title,
            "WC": "12 words",
            "PD": f"{day} March 2001",
            "SN": name,
            "SC": "PAPER",
        }
        cells |= {
            "LA": "English",
            "CY": "(c) 2001 Paper Ltd",
            "LP": text,
            "AN": f"Document PAPER{i:020}",
        }
        row = "<tr><td><b>{}</b>&nbsp;</td><td>{}</td></tr>" if has_codes else "<div>{1}</div>"
        rows = "".join(row.format(*cell) for cell in cells.items())
        page += f"<table>{rows}</table>" if has_codes else rows
    shell.write("in.html", page + "<h2>Search Summary</h2></body></html>")
    check(shell, "in.html", titled(articles), ["date", "source=Writer Two"])


def test_proquest(shell, articles):
    rule = "_" * 60 + "\n\n"
    parts = [
        f"{rule}{title}\n\nAuthor: {name}\n\nAbstract: None available.\n\n"
        f"Links: Find it\n\nFull text: {text}\n\n"
        f"Subject: Farming\n\nTitle: {title}\n\nPublication title: Paper\n\n"
        f"Publication date: Mar {day}, 2001\n\n"
        f"ProQuest document ID: {day}\n\nDatabase: News\n\n"
        for title, text, day, name in articles
    ]
    shell.write("in.txt", "".join(parts) + rule + "Contact ProQuest\n")
    check(shell, "in.txt", titled(articles), ["date", "author=Writer Two"])


@pytest.mark.parametrize(
    ("start", "media"),
    [
        ("3/{}/01, 9:05\u202fPM - ", "<Media omitted>"),
        ("{:02}.03.01, 21:05 - ", "<Medien ausgeschlossen>"),
        ("[{:02}/03/2001, 21:05:33] ", "\u200eimage omitted"),
    ],
)
def test_whatsapp(shell, articles, start, media):
    lines = [start.format(1) + "Messages are encrypted. Tap for details."]
    lines += [f"{start.format(day)}{name}: {title}\n{text}" for title, text, day, name in articles]
    shell.write("chat.txt", "\n".join([*lines, f"{start.format(2)}{NAMES[0]}: {media}\n"]))
    check(shell, "chat.txt", [*titled(articles), ""], ["date", "sender=Writer Two"])
    assert "WhatsApp" not in shell.train("preprocess.rules=2", source="chat.txt", out="old").stderr


@pytest.mark.parametrize(("suffix", "shown"), [("vtt", 2), ("vtt", 3), ("srt", 1)])
def test_subtitles_count_each_line_once(shell, articles, suffix, shown):
    for i, (_, text, *_) in enumerate(articles):
        words = text.split()
        lines = ["{}<00:00:01.000><c> {}</c> <i>{}</i> {}".format(*words[at:]) for at in (0, 4, 8)]
        cues = (
            f"{n + 1}\n00:00:0{n},000 --> 00:00:0{n},900\n"
            + "\n".join(lines[max(0, n + 1 - shown) : n + 1])
            for n in range(3)
        )
        head = "WEBVTT\nKind: captions\n\n" * (suffix == "vtt")
        shell.write(f"in/{i:02}.{suffix}", head + "\n\n".join(cues) + "\n[Music]\n")
    check(shell, "in", [text for _, text, *_ in articles])


def message(number, title, text, day, name):
    mail = email.message.EmailMessage()
    mail["From"] = email.utils.formataddr((name, "writer@example.org"))
    mail["Subject"] = title
    mail["Date"] = f"{day} Mar 2001 10:00:00 +0100"
    body = f"From {text} café\n\nOn Monday, Writer Three wrote:\n> earlier words\n"
    if number % 4 == 3:
        mail.set_content(f"<p>{text}</p><p>caf&eacute;</p>", subtype="html")
    else:
        encoding = ["8bit", "base64", "quoted-printable"][number % 4]
        mail.set_content(body, charset=["latin-1", "utf-8"][number % 3 > 0], cte=encoding)
        mail.add_alternative(f"<b>{body}</b>", subtype="html")
    mail.add_attachment("attached words", filename="notes.txt")
    return mail


@pytest.mark.parametrize("source", ["in.mbox", "Inbox", "folder"])
def test_mail_has_each_body_once(shell, articles, source):
    mails = [message(i, *article) for i, article in enumerate(articles)]
    if source == "folder":
        (shell.folder / source).mkdir()
        for i, mail in enumerate(mails):
            (shell.folder / source / f"{i:02}.eml").write_bytes(bytes(mail))
    else:
        box = mailbox.mbox(shell.folder / source)
        for mail in mails:
            box.add(mail)
        box.close()
    check(
        shell, source, [f"{text} café" for text in titled(articles)], ["date", "sender=Writer Two"]
    )


def test_the_manuals_config_reads_a_further_export(shell, articles):
    shell.write("minutes.yaml", re.search(r"```yaml\n(.*?)```", MANUAL.read_text(), re.DOTALL)[1])
    parts = (
        f"=== Sitting of 2001-03-{day:02} ===\nChair: {name}\nTitle: {title}\n\n"
        f"{text}\nPage {day} of 48\n"
        for title, text, day, name in articles
    )
    shell.write("minutes.txt", "Contents\n" + "".join(parts))
    done = check(
        shell,
        "minutes.txt",
        titled(articles),
        ["date", "chair=Writer Two"],
        ["--config", "minutes.yaml"],
    )
    assert "the 1 lines before the first match" in done.stderr
    wrong = shell.train("corpus.document_start=^Nothing", source="minutes.txt", status=2)
    assert "no document was found" in wrong.stderr


@pytest.mark.parametrize(
    ("encoding", "text"),
    [("cp949", "똠방각하"), ("euc-kr", "똠방각하"), ("gb2312", "镕"), ("utf-8-sig", "café")],
)
def test_encodings_mean_what_python_and_browsers_mean(shell, encoding, text):
    written = {"euc-kr": "cp949", "gb2312": "gbk"}.get(encoding, encoding)
    (shell.folder / "in.txt").write_bytes(f"{text}\n".encode(written))
    done = shell.train(f"corpus.encoding={encoding}", "preprocess.stopwords=none", source="in.txt")
    assert f"first document: {text}\n" in done.stderr


def test_json_may_have_integers_past_64_bits(shell, articles):
    records = (
        {"id": 10**30 + i, "size": -(2**63) - 1.5e3, "text": a[1]} for i, a in enumerate(articles)
    )
    shell.write("in.jsonl", "".join(json.dumps(record) + "\n" for record in records))
    check(shell, "in.jsonl", [text for _, text, *_ in articles])
    assert shell.table("out/doc_topics.tsv")[2][0] == str(10**30 + 1)


def test_deflate64_and_hdf5_get_their_cures(shell):
    with zipfile.ZipFile(shell.folder / "in.zip", "w", zipfile.ZIP_DEFLATED) as archive:
        archive.write(shell.folder / "themes.txt", "themes.txt")
    packed = bytearray((shell.folder / "in.zip").read_bytes())
    packed[8] = packed[packed.rindex(b"PK\1\2") + 10] = 9
    (shell.folder / "in.zip").write_bytes(packed)
    assert "unpack it" in shell.train(source="in.zip", status=2).stderr
    (shell.folder / "in.h5ad").write_bytes(b"\x89HDF\r\n\x1a\n" + bytes(500))
    assert "AnnData" in shell.train(source="in.h5ad", status=2).stderr


def test_peaks_in_a_list_of_features_have_their_whole_names(shell):
    shell.write(
        "in/matrix.mtx", "%%MatrixMarket matrix coordinate integer general\n2 2 2\n1 1 5\n2 2 3\n"
    )
    shell.write("in/barcodes.tsv", "AAA\nCCC\n")
    shell.write("in/features.tsv", "chr1\t100\t200\nchr2\t100\t300\n")
    shell.train(source="in")
    assert {w for row in shell.rows("out/topics.tsv") for w in row["words"].split()} == {
        "chr1:100-200",
        "chr2:100-300",
    }
