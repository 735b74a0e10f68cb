import itertools
import json
import math
import random
import subprocess
import sys

import numpy as np
import pytest

import default_results
import held_out
import model_files
from corpora import BIN
from default_results import Cell, RacePoint, Result, Results, SeedResult
from default_tables import summary_row
from peer_race import RESTARTED, climb
from topic_scores import Model, Scorer, agreement


def scorer_of(folder, train, test=()):
    folder.mkdir(exist_ok=True)
    for name, documents in ("train", train), ("test", test):
        (folder / f"{name}.txt").write_text("".join(" ".join(d) + "\n" for d in documents))
    return Scorer(folder)


def random_documents(count, words, seed):
    draw = random.Random(seed)
    return [[f"w{draw.randrange(words)}" for _ in range(draw.randint(1, 12))] for _ in range(count)]


def random_model(words, topics, seed):
    draw = np.random.default_rng(seed)
    return Model(draw.dirichlet([0.5] * words, topics).T, draw.uniform(0.05, 0.5, topics))


@pytest.mark.parametrize("batch", [1, 100, 10**6])
def test_perplexity_is_that_of_em_on_one_token_at_a_time(tmp_path, monkeypatch, batch):
    monkeypatch.setattr(held_out, "BATCH_VALUES", batch)
    test = [["unknown"], *random_documents(25, 18, seed=2)]
    scorer = scorer_of(tmp_path, random_documents(40, 15, seed=1), test)
    model = random_model(len(scorer.vocabulary), 3, seed=3)

    order, logs = np.random.default_rng(0), []
    for document in test:
        rows = [model.phi[scorer.vocabulary[w]] for w in document if w in scorer.vocabulary]
        rows = [rows[i] for i in order.permutation(len(rows))]
        theta = np.full(3, 1 / 3)
        for _ in range(30):
            theta = model.alpha + sum(row * theta / sum(row * theta) for row in rows[::2])
            theta /= sum(theta)
        logs += [math.log(sum(row * theta)) for row in rows[1::2]]
    assert scorer.perplexity(model) == pytest.approx(math.exp(-np.mean(logs)), rel=1e-10)


def test_npmi_is_that_of_sets_of_documents(tmp_path):
    train = random_documents(30, 25, seed=4)
    scorer = scorer_of(tmp_path, train)
    model = random_model(len(scorer.vocabulary), 4, seed=5)

    def p(*words):
        return sum(set(words) <= set(document) for document in train) / len(train)

    scores = []
    for column in model.phi.T:
        top = [word for _, word in sorted(zip(column, scorer.vocabulary, strict=True))[-10:]]
        for a, b in itertools.combinations(top, 2):
            joint = p(a, b) + 1e-12
            scores.append(math.log(joint / p(a) / p(b)) / -math.log(joint))
    assert min(scores) < -0.7, "some pair must share no document"
    assert scorer.npmi(model) == pytest.approx(np.mean(scores), abs=1e-10)


def test_agreement_is_the_best_of_all_pairings_of_topics():
    models = [random_model(6, 4, seed) for seed in range(3)]
    best = [
        max(
            np.sqrt(a.phi * b.phi[:, order]).sum() / 4 for order in itertools.permutations(range(4))
        )
        for a, b in itertools.combinations(models, 2)
    ]
    assert agreement(models) == pytest.approx(np.mean(best))
    assert agreement(models[:1]) is None


def test_the_csv_export_is_read_with_its_guards_quotes_and_unlisted_words(tmp_path):
    vocabulary = {word: i for i, word in enumerate(["=sum", "a,b", "#c", "'tis", '"q'])}
    (tmp_path / "topics.csv").write_text("\ufefftopic,alpha\n0,0.25\n1,2\n", encoding="utf-8")
    rows = ["0,'=sum,5,0.5", '0,"a,b",2,0.2', "1,#c,1.5,0.1", "1,'tis,3,0.3", '1,"\'""q",4,0.5']
    (tmp_path / "topic_words.csv").write_text("topic,word,count,probability\n" + "\n".join(rows))
    model = model_files.read_csv_export(tmp_path, vocabulary)
    assert list(model.alpha) == [0.25, 2]
    assert np.allclose(model.phi.T, [[0.5, 0.2, 0.1, 0.1, 0.1], [0.05, 0.05, 0.1, 0.3, 0.5]])


def test_mallets_counts_are_smoothed_with_its_last_beta(tmp_path):
    (tmp_path / "keys.txt").write_text("0\t0.5\tb a\n1\t0.25\ta\n")
    (tmp_path / "counts.txt").write_text("0 b 0:5\n1 a 1:7 0:1\n")
    (tmp_path / "train.log").write_text("[beta: 0.01] \n[beta: 0.5] \n<1000> LL/token: -6\n")
    model = model_files.read_mallet(tmp_path, {"a": 0, "b": 1})
    assert list(model.alpha) == [0.5, 0.25]
    assert np.allclose(model.phi.T, [[1.5 / 7, 5.5 / 7], [7.5 / 8, 0.5 / 8]])


def test_a_peers_words_are_put_in_our_order_and_none_may_be_missing():
    vocabulary = {"a": 0, "b": 1, "c": 2}
    model = model_files.from_arrays("bca", [[2, 3, 5]], [1], vocabulary)
    assert np.allclose(model.phi.T, [[0.5, 0.2, 0.3]])
    with pytest.raises(ValueError, match="2 words of 3"):
        model_files.from_arrays("ab", [[1, 1]], [1], vocabulary)


def test_a_race_uses_the_allowed_seconds_and_stops_at_the_target():
    def measure(sweeps):
        slow = min(sweeps, 20)
        return RacePoint(sweeps, 0.2 * slow + 0.1 * (sweeps - slow), 1000 + 1000 / sweeps)

    points = climb(measure, RESTARTED, allowed=100, target=1000)
    assert 95 <= points[-1].seconds <= 100
    assert sum(point.seconds for point in points) < 140
    points = climb(measure, RESTARTED, allowed=100, target=1010)
    assert points[-2].perplexity > 1010 >= points[-1].perplexity


def result(trainer, corpus, seconds, perplexity, npmi=0.1, agreed=None, digest="x"):
    seeds = [SeedResult(1, seconds, 99, perplexity, npmi)]
    return Result(Cell(corpus, 20, digest), trainer, "1", "cpu", 2, seeds, agreed)


def test_the_summary_compares_on_the_same_cells():
    pairs = [
        (result("topica", "a", 4, 100, 0.1, 0.5), result("ldatrain", "a", 2, 95, 0.2, 0.6)),
        (result("topica", "b", 8, 200, 0.2), result("ldatrain", "b", 1, 202, 0.4, 0.9)),
    ]
    expected = ["4.0", "-2.00%", "+1.00%", "0.150 / 0.300", "0.500 / 0.600 (1 of the cells)"]
    assert summary_row(pairs) == ["topica", "2", *expected]


def test_stored_results_count_only_for_the_same_tokens(tmp_path, monkeypatch):
    stored = [result("MALLET", "a", None, 1), result("MALLET", "b", None, 1, digest="other")]
    Results(defaults=stored).write(tmp_path / "stored.json")
    monkeypatch.setattr(default_results, "STORED_MALLET", tmp_path / "stored.json")
    results = Results()
    for corpus, seconds in ("a", 1), ("b", 2), ("a", 3):
        results.put(result("ldatrain", corpus, seconds, 1))
    rows = results.comparable(lambda _: True, stored=True).defaults
    found = [(row.trainer, row.cell.corpus, row.seconds) for row in rows]
    assert found == [("ldatrain", "a", 3), ("MALLET", "a", 99), ("ldatrain", "b", 2)]


def test_the_benchmark_scores_ldatrain_and_draws_its_results_again(tmp_path):
    themes = [[f"{letter}{i}" for i in range(12)] for letter in "ab"]
    scorer_of(tmp_path / "bbc", themes * 20, [theme * 20 for theme in themes])
    bench = default_results.STORED_MALLET.parent
    flags = ["--corpora", tmp_path, "--work", tmp_path, "--bin", BIN, "--threads", "1"]
    flags += ["--names", "bbc", "--topics", "2", "--seeds", "2", "--peers"]
    subprocess.run([sys.executable, bench / "default_run.py", *flags], check=True)
    [saved] = json.loads((tmp_path / "default.json").read_text())["defaults"]
    assert [run["perplexity"] for run in saved["seeds"]] == pytest.approx([12, 12], rel=0.02)
    assert saved["agreement"] > 0.99

    (tmp_path / "default.png").unlink()
    redraw = [sys.executable, bench / "default_report.py", tmp_path / "default.json"]
    assert subprocess.check_output(redraw, text=True) == (tmp_path / "default.md").read_text()
    assert (tmp_path / "default.png").read_bytes().startswith(b"\x89PNG")
