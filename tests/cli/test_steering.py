"""Held-out documents, early stopping, lists of K, seed words and initial states."""

import gzip
import json

import pytest


def metrics(shell, folder="out"):
    return [json.loads(row[0]) for row in shell.table(f"{folder}/metrics.jsonl")]


def state_rows(shell, folder="out"):
    text = gzip.decompress((shell.folder / folder / "state.gz").read_bytes()).decode()
    return [line.split() for line in text.splitlines() if not line.startswith("#")]


def test_held_out_documents_are_scored_and_get_rows_but_do_not_train(shell):
    log = shell.train("train.holdout=0.2", "output.state=true").stderr
    assert "perplexity" in log
    assert len({row[0] for row in state_rows(shell)}) == 72
    # A document draws evenly from one theme of 8 words.
    assert metrics(shell)[-1]["perplexity"] == pytest.approx(8, rel=0.05)
    assert all("perplexity" in point for point in metrics(shell))
    rows = [list(map(float, row[1:])) for row in shell.table("out/doc_topics.tsv")[1:]]
    assert len(rows) == 90
    for i, row in enumerate(rows):
        assert sum(row) == pytest.approx(1, abs=1e-5)
        assert max(row) > 0.9 and row.index(max(row)) == rows[i % 3].index(max(rows[i % 3]))


def test_a_converged_run_stops_at_the_same_point_however_it_is_logged(shell):
    long = ["train.iterations=5000", "train.tolerance=0.01"]
    assert "converged" in shell.train(*long).stderr
    assert 300 <= metrics(shell)[-1]["iteration"] < 1000
    shell.train(*long, "train.log_every=7", out="other")
    assert shell.results() == shell.results("other")


def test_a_list_of_k_trains_each_as_it_would_be_alone(shell):
    done = shell.train("model.topics=[3, 1, 6]", "train.holdout=0.2", out="all")
    assert done.stderr.count("loaded") == 1
    shell.train("train.holdout=0.2")
    assert shell.results("all/k3") == shell.results()
    header, *rows = shell.table("all/comparison.tsv")
    assert [row[0] for row in rows] == ["1", "3", "6"]
    perplexity = [float(row[header.index("perplexity")]) for row in rows]
    assert perplexity[0] == pytest.approx(24, rel=0.1)
    assert perplexity[1] == pytest.approx(metrics(shell)[-1]["perplexity"], rel=1e-3)
    assert (shell.folder / "all/comparison.html").stat().st_size > 0


@pytest.mark.parametrize("sampler", ["alias", "exact"])
@pytest.mark.parametrize("order", [(0, 1, 2), (2, 0, 1), (1, 0, 2)])
def test_seed_words_decide_which_topic_is_which(shell, themes, order, sampler):
    seeds = ", ".join(f"theme{t}: [{themes[t][0].upper()}]" for t in order)
    shell.train(f"model.seed_words={{{seeds}}}", f"train.sampler={sampler}")
    header, *rows = shell.table("out/topics.tsv")
    for row, t in zip(rows, order, strict=True):
        assert sorted(row[2].split()[:8]) == sorted(themes[t])
        assert row[header.index("name")] == f"theme{t}"
        assert float(row[1]) == pytest.approx(1 / 3, abs=0.01)


def test_shared_pruned_and_absent_seed_words_warn_and_train(shell):
    with (shell.folder / "themes.txt").open("a") as text:
        text.write("rarity wheat\n")
    seeds = "model.seed_words={a: [wheat, rarity, comet], b: [comet, unicorn]}"
    warnings = [line for line in shell.train(seeds).stderr.splitlines() if "warning" in line]
    assert "'rarity'" in warnings[0] and "'unicorn'" in warnings[1]
    assert "2 groups" in shell.train(seeds, "model.topics=1", status=2).stderr


@pytest.mark.parametrize("corpus", [[], ["-i", "themes.txt"]])
def test_a_run_starts_from_a_state_file(shell, themes, corpus):
    """The state is as MALLET writes it, with sources and in another numbering of words."""
    lines = [
        "#doc source pos typeindex type topic",
        "#alpha : 0.01 0.01 0.01 0.01 ",
        "#beta : 0.01",
    ]
    for d, text in enumerate((shell.folder / "themes.txt").read_text().splitlines()):
        words = enumerate(text.split()[:-2])
        lines += [f"{d} my files/{d}.txt {i} {len(word)} {word} {3 - d % 3}" for i, word in words]
    (shell.folder / "state.gz").write_bytes(gzip.compress("\n".join(lines).encode()))
    start = ["--set=train.initial_state=state.gz", "--set=train.iterations=3", *corpus]
    shell.run("ldatrain", *start)
    topics = shell.table("out/topics.tsv")[1:]
    assert [sorted(row[2].split()[:8]) for row in topics[:0:-1]] == [sorted(t) for t in themes]
    for topics in 5, 20:  # 20 is also the default
        log = shell.run("ldatrain", *start, "-k", topics, status=2).stderr
        assert "it has 4 topics" in log and "loaded" not in log
    (shell.folder / "state.gz").write_text("\n".join([*lines[:9], "0 NA 6 1 wheat 4"]))
    assert "state.gz:10: topic 4" in shell.run("ldatrain", *start, status=2).stderr
