"""What the default run's phases and its mean over samples look like in the outputs."""

import csv
import gzip
import json
import random
from collections import Counter
from itertools import groupby

import pytest


@pytest.fixture
def mixed(shell, themes):
    """Trains with all defaults, on documents whose common words could be of any theme."""
    rng = random.Random(1)
    common = [f"common{letter}" for letter in "abcdefgh"]
    lines = [" ".join(rng.choices(themes[i % 3] + common, k=12)) for i in range(90)]
    (shell.folder / "mixed.txt").write_text("\n".join(lines))
    sets = ["--set=output.state=true", "--set=preprocess.max_df=1"]
    return shell.run("ldatrain", "-i", "mixed.txt", "-k", 5, *sets)


def test_the_log_and_the_metrics_name_the_phases(shell, mixed):
    rows = map(json.loads, (shell.folder / "out/metrics.jsonl").read_text().splitlines())
    phases = [phase for phase, _ in groupby(row["phase"] for row in rows)]
    assert phases == ["search", "settle", "average"]
    assert all(f"  {phase}  " in mixed.stderr for phase in phases)
    assert mixed.stderr.count("device:") == 1


def test_the_resolved_config_repeats_the_run(shell, mixed):
    assert "iterations: auto" in (shell.folder / "out/config.yaml").read_text()
    shell.run("ldatrain", "-c", "out/config.yaml", "-o", "again")
    assert shell.results("again") == shell.results()


def test_mallets_counts_are_the_last_sample_and_the_csv_has_the_mean(shell, mixed):
    state = gzip.decompress(shell.snapshot()["state.gz"]).decode().splitlines()[3:]
    sample = Counter(tuple(line.split()[4:]) for line in state)
    for kind in ("mallet", "csv"):
        shell.run("ldamodel", "export", "-m", "out", "--format", kind, "-o", kind)

    exported = Counter()
    for line in (shell.folder / "mallet/word-topic-counts.txt").read_text().splitlines():
        _, word, *cells = line.split()
        exported.update({(word, cell.split(":")[0]): int(cell.split(":")[1]) for cell in cells})
    assert exported == sample

    with (shell.folder / "csv/topic_words.csv").open(encoding="utf-8-sig") as file:
        rows = list(csv.DictReader(file))
    assert any(float(row["count"]) % 1 for row in rows)
    words = Counter(line.split()[4] for line in state)
    for word, tokens in words.items():
        assert sum(float(r["count"]) for r in rows if r["word"] == word) == pytest.approx(tokens)
    beta = float(gzip.decompress(shell.snapshot()["state.gz"]).split(b"\n")[2].split()[-1])
    for row in rows:
        total = sum(float(other["count"]) for other in rows if other["topic"] == row["topic"])
        expected = (float(row["count"]) + beta) / (total + len(words) * beta)
        assert float(row["probability"]) == pytest.approx(expected, rel=1e-5)


def test_the_documents_proportions_are_the_same_mean(shell, mixed):
    topics = shell.table("out/topics.tsv")[1:]
    alpha = [float(row[3]) for row in topics]
    documents = shell.table("out/doc_topics.tsv")[1:]
    fractions = []
    for k, row in enumerate(topics):
        tokens = [float(shares[1 + k]) * (12 + sum(alpha)) - alpha[k] for shares in documents]
        assert sum(tokens) / (12 * 90) == pytest.approx(float(row[1]), abs=1e-3)
        fractions += [count % 1 for count in tokens]
    assert any(0.1 < fraction < 0.9 for fraction in fractions)


@pytest.mark.parametrize("layout", ["dense", "sparse"])
def test_the_stored_mean_is_read_back_for_short_and_long_documents(shell, themes, layout):
    rng = random.Random(1)
    sizes = [3, 7, 20, 60] * 5 + [40000]
    texts = [" ".join(rng.choices(themes[0] + themes[i % 3], k=n)) for i, n in enumerate(sizes)]
    (shell.folder / "a.txt").write_text("\n".join(texts))
    settings = ["preprocess.max_df=1", "preprocess.min_df=1"]
    shell.train(*settings, source="a.txt", out="dense")
    shell.train(*settings, f"output.doc_topics={layout}", source="a.txt")
    export = shell.run("ldamodel", "export", "-m", "out", "--format=csv", "-o", "csv")
    assert "going on without" not in export.stderr
    with (shell.folder / "csv/doc_topics.csv").open(encoding="utf-8-sig") as file:
        exported = list(csv.reader(file))[1:]
    for found, row in zip(exported, shell.table("dense/doc_topics.tsv")[1:], strict=True):
        assert list(map(float, found[1:])) == pytest.approx(list(map(float, row[1:])), rel=1e-4)
