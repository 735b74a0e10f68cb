"""Effects, stability, edits, updates and single cells, from Python."""

import io
import pickle
from types import SimpleNamespace

import numpy as np
import pandas as pd
import pytest
import scipy.sparse
import scipy.stats

from planted import (
    COUNTS,
    TEXTS,
    THEMES,
    TOKENS,
    WORDS,
    model_bytes,
    run_program,
    small_lda,
    train_with_program,
    write_lines,
)

# isort: split
import ldatrain


def simulate(rng, documents=150, length=60):
    """Treatment raises the mean of topic 0 from 1/3 to 1/2. Topics share a tenth of the words."""
    treated = np.arange(documents) % 2
    shares = np.array([rng.dirichlet([0.6, 0.3, 0.3] if t else [0.4] * 3) for t in treated])
    topics = 0.9 * np.kron(np.eye(3), np.full(10, 0.1)) + 0.1 / 30
    counts = np.array([rng.multinomial(length, row) for row in shares @ topics])
    return counts, {"treated": treated, "noise": rng.normal(size=documents)}


def test_intervals_cover_a_planted_effect_and_spare_a_null_one():
    rng, covered, significant = np.random.default_rng(1), [], []
    for _ in range(300):
        counts, data = simulate(rng)
        lda = small_lda().fit(counts)
        topic = lda.components_[:, :10].sum(axis=1).argmax()
        table = lda.effects(["treated", "noise"], data=data).set_index(["topic", "term"])
        planted = table.loc[topic, "treated"]
        covered.append(planted["low"] < 1 / 6 < planted["high"])
        significant += list(table.xs("noise", level="term")["p"] < 0.05)
    assert 0.90 <= np.mean(covered) <= 0.98
    assert 0.01 < np.mean(significant) <= 0.07


def test_effects_are_those_of_the_program_also_after_saving(tmp_path):
    frame = pd.DataFrame({"text": TEXTS, "theme": [f"t{i % 3}" for i in range(90)]})
    lda = small_lda().fit(frame)
    lda.save(tmp_path / "out")
    printed = run_program("ldamodel", "effects", "-m", tmp_path / "out", "--by", "theme", "--tsv")
    expected = pd.read_csv(io.StringIO(printed), sep="\t").drop(columns="name")
    for model in lda, ldatrain.load(tmp_path / "out"):
        pd.testing.assert_frame_equal(
            model.effects("theme").drop(columns="name"), expected, rtol=1e-3
        )
    with pytest.raises(ldatrain.InputError, match="did you mean 'theme'"):
        lda.effects("them")
    with pytest.raises(ldatrain.InputError, match="data has 2 rows"):
        lda.effects("x", data={"x": [1, 2]})


@pytest.mark.parametrize(
    ("params", "setting"),
    [({"n_runs": 3}, "train.runs=3"), ({"n_components": "auto"}, "model.topics=auto")],
)
def test_runs_and_the_search_give_the_programs_model(tmp_path, params, setting):
    lda = small_lda(**params).fit(TEXTS)
    path = write_lines(tmp_path / "in.txt", TEXTS)
    assert model_bytes(lda, tmp_path) == train_with_program(path, tmp_path / "out", setting)
    assert lda.n_components_ == 3
    if "n_runs" in params:
        assert pickle.loads(pickle.dumps(lda)).stability_.min() > 0.9
    else:
        assert np.isnan(lda.stability_).all()
        assert list(lda.comparison_.query("suggested == 1")["topics"]) == [3]


def test_frex_is_the_harmonic_mean_of_two_ranks():
    rng = np.random.default_rng(1)
    counts = np.array(
        [
            rng.multinomial(80, row)
            for row in rng.dirichlet([0.3] * 3, 200) @ rng.dirichlet([0.5] * 60, 3)
        ]
    )
    lda = small_lda().fit(counts[:, counts.sum(axis=0) > 0])
    phi = lda.components_ / lda.components_.sum(axis=1, keepdims=True)
    ranks = [scipy.stats.rankdata(x, "max", axis=1) for x in (phi, phi / phi.sum(axis=0))]
    frex = 1 / (1 / ranks[0] + 1 / ranks[1])
    column = {word: i for i, word in enumerate(lda.vocabulary_)}
    for k, words in enumerate(lda.top_words(5, frex=True)):
        assert [frex[k, column[word]] for word in words] == pytest.approx(sorted(frex[k])[::-1][:5])
    assert lda.top_words(5, frex=True) != lda.top_words(5)


def test_an_edit_is_a_new_estimator(tmp_path):
    lda = small_lda().fit(TEXTS)
    edited = lda.edit(names={2: "Both"}, merge=[0, 2])
    assert (edited.topic_names_, lda.topic_names_) == (["Both", ""], [""] * 3)
    assert edited.training_shares()[:, 1] == pytest.approx(lda.training_shares()[:, 1])
    assert edited.transform(TEXTS[:1]).shape == (1, 2)
    lda.save(tmp_path / "out")
    run_program(
        "ldamodel",
        "edit",
        "-m",
        tmp_path / "out",
        "--name=2=Both",
        "--merge=0,2",
        "-o",
        tmp_path / "new",
    )
    assert model_bytes(edited, tmp_path) == (tmp_path / "new/model.lda").read_bytes()
    assert "merged into 2" in edited.methods()


def test_partial_fit_is_the_programs_update(tmp_path):
    new = [f"{text} quasar" for text in TEXTS[2::3]]
    lda = small_lda().partial_fit(TEXTS)
    lda.save(tmp_path / "old")
    lda = pickle.loads(pickle.dumps(lda)).partial_fit(new, fade=0.5)
    settings = f"train.update={tmp_path / 'old'}", "train.fade=0.5"
    expected = train_with_program(
        write_lines(tmp_path / "new.txt", new), tmp_path / "out", *settings
    )
    assert model_bytes(lda, tmp_path) == expected
    assert [set(THEMES[2]) < set(words) for words in lda.top_words(9) if "quasar" in words] == [
        True
    ]


@pytest.mark.parametrize("X", [COUNTS, pd.DataFrame(COUNTS, columns=WORDS), TOKENS], ids=type)
def test_partial_fit_keeps_the_columns(X):
    lda = small_lda().fit(X[:45])
    words = list(lda.vocabulary_)
    lda.partial_fit(X[45:])
    assert list(lda.vocabulary_) == words
    assert (lda.components_ - lda.topic_word_prior_).sum() == pytest.approx(COUNTS.sum())
    assert lda.transform(X[:2]).shape == (2, 3)


class NeverDense(scipy.sparse.csr_matrix):
    def toarray(self, *args, **options):
        raise AssertionError("a dense copy was made")


def cells_of(X, genes, **layers):
    """What ldatrain reads of an AnnData. That package needs another version of pandas."""
    obs = pd.DataFrame({"type": [f"t{i % 3}" for i in range(90)]}, [f"c{i}" for i in range(90)])
    return SimpleNamespace(
        X=NeverDense(X), obs=obs, obs_names=obs.index, var_names=genes, layers=layers
    )


def test_an_anndata_keeps_its_names(tmp_path):
    genes = [*WORDS[:-1], "wheat"]
    lda = small_lda().fit(cells_of(np.log1p(COUNTS), genes, counts=NeverDense(COUNTS)))
    assert list(lda.vocabulary_) == [*WORDS[:-1], "wheat-1"]
    assert lda.components_ == pytest.approx(small_lda().fit(COUNTS).components_)
    assert lda.effects("type")["estimate"].max() > 0.8
    lda.save(tmp_path / "out")
    assert (tmp_path / "out/doc_topics.tsv").read_text().splitlines()[1].startswith("c0\t")
    reversed_genes = cells_of(COUNTS[:, ::-1], list(lda.vocabulary_)[::-1])
    assert lda.transform(reversed_genes) == pytest.approx(lda.transform(COUNTS))
    with pytest.raises(ValueError, match="raw counts"):
        lda.fit(cells_of(np.log1p(COUNTS), genes))


def test_the_raw_part_of_an_anndata_is_counts_too():
    raw = cells_of(COUNTS, WORDS)
    del raw.obs, raw.layers
    lda = small_lda().fit(raw)
    assert list(lda.vocabulary_) == list(WORDS)
    assert lda.components_ == pytest.approx(small_lda().fit(COUNTS).components_)
