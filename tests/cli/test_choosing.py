"""Several runs, and choosing the number of topics."""

import numpy as np
import pytest


def plant(shell, topics, documents=400):
    """Topic k has the words w{k}x0 to w{k}x29."""
    rng = np.random.default_rng(1)
    lines = []
    for shares in rng.dirichlet([0.1] * topics, documents):
        ranks = rng.integers(30, size=(2, 50)).min(axis=0)
        chosen = rng.choice(topics, 50, p=shares)
        lines.append(" ".join(f"w{k}x{rank}" for k, rank in zip(chosen, ranks, strict=True)) + "\n")
    shell.write("in.txt", "".join(lines))


def train(shell, topics, *settings, out="out", **options):
    sets = [f"--set={setting}" for setting in ("train.threads=1", *settings)]
    return shell.run("ldatrain", "-i", "in.txt", "-k", topics, "-o", out, *sets, **options)


def test_planted_topics_are_more_stable_than_spare_ones(shell):
    plant(shell, 5)
    train(shell, 8, "train.runs=3")
    rows = sorted(shell.rows("out/topics.tsv"), key=lambda row: -float(row["stability"]))
    assert len({row["words"].split("x")[0] for row in rows[:5]}) == 5
    assert all(float(row["share"]) > 0.1 for row in rows[:5])
    scores = shell.run("ldamodel", "eval", "-m", "out", "--tsv").stdout.splitlines()[1:]
    flagged = {line.split("\t")[0] for line in scores if "unstable" in line}
    assert flagged == {row["topic"] for row in rows if float(row["stability"]) < 0.6} != set()
    assert sorted(path.name for path in (shell.folder / "out").glob(".*")) == [".ldatrain-files"]


def test_the_kept_run_is_one_of_the_seeds_and_the_config_repeats_it(shell):
    plant(shell, 4, 100)
    log = train(shell, 6, "train.runs=3", "train.seed=7").stderr
    seed = int(log.split("the run with seed ")[1].split()[0])
    train(shell, 6, f"train.seed={seed}", out="one")
    assert shell.results("one")[1] == shell.results()[1]
    shell.run("ldatrain", "-c", "out/config.yaml", "-o", "again", "-s", "train.threads=2")
    assert shell.results("again") == shell.results()
    report = shell.run("ldamodel", "report", "-m", "out", "-o", "-").stdout
    assert report == shell.read("out/report.html")


@pytest.mark.parametrize("topics", [5, 13])
def test_auto_finds_the_planted_number_and_trains_it(shell, topics):
    plant(shell, topics)
    train(shell, "auto")
    rows = shell.rows("out/comparison.tsv")
    for row in rows:
        score = float(row["fit"]) * float(row["stability"]) ** 2 * (1 + float(row["npmi"]))
        assert float(row["score"]) == pytest.approx(score, abs=5e-4)
    assert [row["topics"] for row in rows if row["suggested"] == "1"] == [str(topics)]
    train(shell, topics, out="given")
    assert shell.results() == shell.results("given")
    assert "warning" not in shell.run("ldamodel", "topics", "-m", "out").stderr
    report = shell.run("ldamodel", "report", "-m", "out", "-o", "-").stdout
    assert report == shell.read("out/report.html")


def test_faint_topics_are_not_lost_in_one_for_general_words(shell):
    rng = np.random.default_rng(1)
    phi = rng.dirichlet([0.1] * 6000, 24)
    documents = (
        rng.choice(6000, 150, p=shares @ phi) for shares in rng.dirichlet([0.3] * 24, 3000)
    )
    shell.write("in.txt", "".join(" ".join(f"w{w}" for w in words) + "\n" for words in documents))
    train(shell, 24, "output.report=false")
    found = [
        [int(word[1:]) for word in row["words"].split()] for row in shell.rows("out/topics.tsv")
    ]
    assert len({phi[:, words].sum(axis=1).argmax() for words in found}) >= 22
    assert max(float(row["share"]) for row in shell.rows("out/topics.tsv")) < 0.15


def test_a_list_gets_a_suggestion(shell):
    plant(shell, 6)
    printed = train(shell, "3,6,12").stdout
    assert [line.split()[0] for line in printed.splitlines() if "suggested" in line] == ["6"]


def test_auto_needs_documents_to_hold_out(shell):
    plant(shell, 2, 5)
    assert "too few documents" in train(shell, "auto", status=2).stderr
    assert "suggested" not in train(shell, "2,3").stdout
