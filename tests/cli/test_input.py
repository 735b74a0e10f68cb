import bz2
import gzip
import json
import unicodedata

import pytest

GERMAN = [
    "Die Bäcker backen in der Frühe süße Brötchen",
    "Der Fluss fließt unter der Brücke, und die Möwen fliegen",
    "Über die Straße läuft ein Mädchen mit dem Hund",
]


def train_on(shell, name, content, *settings, **options):
    (shell.folder / name).write_bytes(content if isinstance(content, bytes) else content.encode())
    return shell.train("train.iterations=5", "train.threads=1", *settings, source=name, **options)


def model(shell):
    """Not model.lda's bytes, which also name the fields that were read."""
    return shell.table("out/topics.tsv"), [row[1:] for row in shell.table("out/doc_topics.tsv")]


def words(shell):
    return {word for row in shell.table("out/topics.tsv")[1:] for word in row[2].split()}


def test_a_file_as_people_save_it_gives_the_same_model(shell):
    clean = "\n".join(GERMAN)
    assert "language: German" in train_on(shell, "a.txt", clean).stderr
    assert "brötchen" in words(shell)
    assert "der" not in words(shell)
    expected = model(shell)
    sheet = "Sätze;\r\n\r\nNr;TEXT\r\n" + "".join(f"{i};{t}\r\n" for i, t in enumerate(GERMAN))
    for name, content in [
        ("a.txt", clean.encode("utf-16")),
        ("a.txt", clean.replace("\n", "\r").encode("mac-roman")),
        ("a.txt", unicodedata.normalize("NFD", clean)),
        ("a.csv.gz", gzip.compress(sheet.encode("cp1252"))),
        ("a.json", json.dumps([{"text": text} for text in GERMAN], indent=2)),
    ]:
        train_on(shell, name, content)
        assert model(shell) == expected, content


def test_a_guessed_code_page_is_a_warning_with_its_key(shell):
    log = train_on(shell, "a.txt", GERMAN[0].encode("cp1252")).stderr
    assert "read as windows-1252; if 'Bäcker' is misspelt, set corpus.encoding" in log
    log = train_on(shell, "a.txt", GERMAN[0].encode("cp1252"), "corpus.encoding=cp1252").stderr
    assert "misspelt" not in log


def test_words_of_any_script_stay_whole(shell):
    train_on(shell, "a.txt", "\ufeffΚαλημέρα κόσμε naïve Straße\r\n")
    assert words(shell) == {"καλημέρα", "κόσμε", "naïve", "strasse"}


def test_blank_documents_keep_their_rows(shell):
    log = train_on(shell, "a.txt", "red fox\n\nthe of and\nblue jay\nowl\n").stderr
    assert "2 of 5 documents have no words left" in log
    assert [row[0] for row in shell.table("out/doc_topics.tsv")] == ["id", "1", "2", "3", "4", "5"]


def test_a_table_is_recognised_on_standard_input(shell):
    shell.train(source="-", input="id,text\na,red fox\nb,blue jay\n")
    assert [row[0] for row in shell.table("out/doc_topics.tsv")] == ["id", "a", "b"]


@pytest.mark.parametrize("entry", ["1 0 1", "1 4 1", "1 1 -1"])
def test_a_bad_entry_of_counts_names_its_line(shell, entry):
    assert "a.uci:4:" in train_on(shell, "a.uci", f"1\n3\n1\n{entry}\n", status=2).stderr


def test_a_word_that_no_document_uses_has_finite_shares(shell):
    (shell.folder / "vocab.txt").write_text("red\nunused\n")
    train_on(shell, "a.ldac", "1 0:70000\n")
    shares = shell.infer("unused").stdout.splitlines()[1].split("\t")[1:]
    assert sum(map(float, shares)) == pytest.approx(1, abs=1e-4)


def test_inference_strips_stems_and_joins_as_training_did(shell):
    text = "<b>ice creams</b> cherries http://example.org\n" * 9 + "orbits. comets. moons\n" * 9
    settings = ["preprocess.strip=true", "preprocess.stem=true", "preprocess.phrases=true"]
    train_on(shell, "a.txt", text, *settings)
    assert words(shell) == {"ice_creams", "cherries", "orbits", "comets", "moons"}
    done = shell.infer("<em>Ice cream</em>, comet www.example.org")
    assert "not in the model's vocabulary" not in done.stderr
    assert done.stdout == shell.infer("ice creams comets").stdout


def test_a_million_short_lines_load(shell):
    lines = "".join(f"w{i} aa bb cc dd ee ff gg hh ii\n" for i in range(1_000_000))
    done = train_on(shell, "a.txt", lines, "preprocess.min_df=2", status=2)
    assert "1000000 words are too rare and 9 too common" in done.stderr


def test_expansion_has_a_limit_that_can_be_lifted(shell):
    packed = bz2.compress(b"." * 2**20 + b" fox\n") * 70
    assert "corpus.max_expansion" in train_on(shell, "a.bz2", packed, status=2).stderr
    train_on(shell, "a.bz2", packed, "corpus.max_expansion=0", "preprocess.max_df=1")
    assert words(shell) == {"fox"}
