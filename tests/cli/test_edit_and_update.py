"""ldamodel edit, and ldatrain --update."""

import csv
import gzip
import random
import shutil
from collections import Counter
from pathlib import Path

import numpy as np
import pytest

NEW_WORDS = ["quasar", "pulsar"]


def shares(shell, folder):
    return np.array([row[1:] for row in shell.table(f"{folder}/doc_topics.tsv")[1:]], float)


def counts(shell, folder):
    """The model's mean count of each topic and word."""
    shell.run("ldamodel", "export", "-m", folder, "-f", "csv", "-o", f"{folder}-csv")
    with (shell.folder / f"{folder}-csv/topic_words.csv").open(encoding="utf-8-sig") as file:
        return Counter(
            {(int(r["topic"]), r["word"]): float(r["count"]) for r in csv.DictReader(file)}
        )


def edit(shell, *flags, **options):
    return shell.run("ldamodel", "edit", "-m", "out", "-o", "edited", *flags, **options)


def test_a_merge_adds_counts_and_proportions_in_a_whole_new_folder(shell):
    shell.train("model.topics=5", "output.state=true", "train.runs=2")
    before = shell.snapshot()
    edit(shell, "--merge", "3,1", "--merge", "3,4", "--name", "4==Stars, etc", "--name", "2=Last")
    assert shell.snapshot() == before
    assert set(shell.snapshot("edited")) == set(before)
    old, new = shares(shell, "out"), shares(shell, "edited")
    assert new == pytest.approx(
        np.column_stack([old[:, 0], old[:, [1, 3, 4]].sum(1), old[:, 2]]), abs=1e-5
    )
    expected = Counter()
    for (topic, word), count in counts(shell, "out").items():
        expected[[0, 1, 2, 1, 1][topic], word] += count
    assert counts(shell, "edited") == pytest.approx(expected, abs=1e-3)
    rows = shell.rows("edited/topics.tsv")
    assert [row["name"] for row in rows] == ["", "'=Stars, etc", "Last"]
    assert [row["stability"] == "" for row in rows] == [False, True, False]
    state = gzip.decompress(shell.snapshot("edited")["state.gz"]).decode().splitlines()
    assert {line.split()[-1] for line in state[3:]} <= {"0", "1", "2"}
    done = shell.run("ldamodel", "report", "-m", "edited", "-o", "-")
    assert "warning" not in done.stderr
    assert "then merged into 3" in done.stdout


@pytest.mark.parametrize(
    "text",
    [
        "topic\tname\n0\tCafé, bar\n2\t'=x\n",
        '\ufeffName;words;Topic\r\nCafé, bar;a b;0\r\n;c;1\r\n"=x";d;2\r\n;;\r\n',
        '0,"Café, bar"\n\n2,=x',
    ],
)
def test_names_come_from_a_table(shell, text):
    shell.train()
    shell.write("names.txt", text)
    edit(shell, "--names", "names.txt")
    assert [row["name"] for row in shell.rows("edited/topics.tsv")] == ["Café, bar", "", "'=x"]
    assert shell.results("edited")[1] == shell.results()[1]


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        (["--merge", "1,3"], "there is no topic 3 to merge; the model has topics 0 to 2"),
        (["--merge", "1,1"], "two or more different topics"),
        (["--name", "9=x"], "no topic 9 to name"),
        (["--name", "Sport"], "as in 3=Sport"),
        (["--names", "names.tsv"], "names.tsv:3: there is no topic '7'"),
        ([], "nothing to edit"),
    ],
)
def test_a_bad_edit_gets_one_message_and_no_folder(shell, flags, message):
    shell.train()
    shell.write("names.tsv", "topic\tname\n0\ta\n7\tb\n")
    done = edit(shell, *flags, status=2)
    assert message in done.stderr
    assert done.stderr.count("\n") == 1
    assert not (shell.folder / "edited").exists()


@pytest.fixture
def older(shell, themes):
    """A model with a word that was too common, and new documents about its theme of the sky."""
    shell.write("themes.txt", shell.read("themes.txt").replace(" and the", " said"))
    shell.train("model.seed_words={sky: [comet]}")
    (shell.folder / "themes.txt").unlink()
    rng = random.Random(2)
    texts = [" ".join(rng.choices(themes[2] + NEW_WORDS, k=25)) for _ in range(60)]
    shell.write("new.txt", "".join(f"{text} said once{i}\n" for i, text in enumerate(texts)))
    return shell


def update(shell, *settings, program="ldatrain", out="new", **options):
    sets = [f"--set={setting}" for setting in settings]
    return shell.run(program, "--update", "out", "-i", "new.txt", "-o", out, *sets, **options)


def test_an_update_keeps_the_topics_and_adds_the_new_words(older):
    update(older)
    old, new = counts(older, "out"), counts(older, "new")
    assert {word for _, word in new} - {word for _, word in old} == set(NEW_WORDS)
    assert all(new[key] >= count - 0.1 for key, count in old.items())
    added = Counter(older.read("new.txt").split())
    for word in "quasar", "comet":
        assert new[0, word] - old[0, word] == pytest.approx(added[word], rel=0.02)
    assert sum(new.values()) == pytest.approx(sum(old.values()) + 60 * 25, abs=0.01)
    assert older.rows("new/topics.tsv")[0]["name"] == "sky"
    assert shares(older, "new").shape == (60, 3)
    done = older.run("ldamodel", "report", "-m", "new", "-o", "-")
    assert done.stdout == older.read("new/report.html")
    older.run("ldatrain", "-c", "new/config.yaml", "-o", "again", "-s", "train.threads=1")
    assert older.results("again") == older.results("new")


def test_old_counts_fade(older, themes):
    update(older, "train.fade=0.75")
    old, new = counts(older, "out"), counts(older, "new")
    for word in themes[0]:
        total = sum(old[k, word] for k in range(3))
        assert sum(new[k, word] for k in range(3)) == pytest.approx(total / 4, abs=1.01)


def test_a_gpu_gives_the_same_update(older):
    update(older, "train.iterations=4")
    update(older, "train.iterations=4", "train.device=cuda", program="ldatrain-ptx", out="gpu")
    assert older.results("gpu") == older.results("new")


def test_a_model_of_the_first_format_can_be_updated(shell):
    (shell.folder / "out").mkdir()
    shutil.copy(Path(__file__).parents[1] / "data/model-v1.lda", shell.folder / "out/model.lda")
    shell.write("new.txt", "café latte latte\n" * 3 + "café\n" * 4)
    update(shell)
    assert any("latte" in row["words"] for row in shell.rows("new/topics.tsv"))


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        (["model.topics=4"], "it has 3 topics, but model.topics is 4"),
        (["model.topics=auto"], "train.update has one K"),
        (["output.dir=out"], "would overwrite"),
        (["train.runs=2"], "set train.runs to 1"),
    ],
)
def test_a_bad_update_changes_nothing(older, settings, message):
    before = older.snapshot()
    assert message in update(older, *settings, status=2).stderr
    assert older.snapshot() == before
    assert not (older.folder / "new").exists()
