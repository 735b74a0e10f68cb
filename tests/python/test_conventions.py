"""The forms of documents and parameters that users bring from other libraries."""

import pickle
from collections import Counter

import numpy as np
import pandas as pd
import pytest
from sklearn.feature_extraction.text import ENGLISH_STOP_WORDS, CountVectorizer
from sklearn.pipeline import make_pipeline

from planted import (
    BAGS,
    COUNTS,
    ROOT,
    TEXTS,
    THEMES,
    TOKENS,
    WORDS,
    model_bytes,
    run_program,
    shares_in,
    small_lda,
    write_lines,
)

# isort: split
import ldatrain

COUNTERS = [Counter(tokens) for tokens in TOKENS]


def test_bags_of_words_are_counts():
    expected = small_lda(vocabulary=WORDS).fit(COUNTS)
    pairs = [counter.most_common() for counter in COUNTERS]
    for bags in COUNTERS, pd.Series(COUNTERS), pairs, [dict(bag) for bag in BAGS]:
        lda = small_lda(vocabulary=WORDS).fit(bags)
        assert np.array_equal(lda.components_, expected.components_)
        assert np.array_equal(lda.transform(bags), expected.transform(COUNTS))

    lda = small_lda().fit([*COUNTERS, Counter()])
    totals = (lda.components_ - lda.topic_word_prior_).sum(axis=0)
    assert dict(zip(lda.vocabulary_, totals, strict=True)) == pytest.approx(
        sum(COUNTERS, Counter())
    )
    with pytest.warns(ldatrain.InputWarning, match="3 of 5 tokens"):
        shares = lda.transform([{"comet": 2, "okapi": 3}, {}])
    assert np.array_equal(shares, lda.transform(["comet comet", ""]))
    assert np.array_equal(lda.transform([Counter()]), shares[1:])


@pytest.mark.parametrize(
    ("documents", "cause"),
    [
        ([{"wheat": 0.5}], "TF-IDF"),
        ([{"wheat": -1}], "Negative"),
        ([{"wheat": 1}, {2: 1}], "document 1 holds"),
        ([{"wheat": 1}, "barley"], "document 1 .*dict"),
        ([[("wheat", "NOUN")]], "document 0 holds"),
        ([(0, 2), (3, 1), (7, 1)], "one document's pairs"),
        ([[4, 17, 4], [9]], "word ids"),
        ([TEXTS[:2], TEXTS[2:5]], "join"),
        (np.array([["wheat", "oats"], ["rye", None]], dtype=object), "only strings"),
        (pd.DataFrame({"id": [], "text": pd.Series([], dtype=str)}), "no documents"),
    ],
)
def test_what_is_no_corpus_is_refused(documents, cause):
    with pytest.raises(ValueError, match=cause):
        small_lda().fit(documents)


def kept_of(probes, stop_words):
    texts = [f"wheat {probes}"] * 3
    lda = small_lda(stop_words=stop_words, max_iter=21).fit(texts)
    return " ".join(word for word in probes.split() if word in lda.vocabulary_)


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize(
    ("stop_words", "kept"),
    [
        (["en", "tax"], "en de und"),
        ({"tax", "en"}, "en de und"),
        (["english", "tax"], "en de und"),
        (["en", "de", "tax"], "en de"),
        (["en", "et", "al", "said", "also"], "en de und tax"),
        (["en", ["de", "la"]], "en und tax"),
        ([["en", "tax"]], "de the und"),
        (["tax", "de"], "en the und"),
        (["de", "la", "en", "el"], "the und tax"),
        (["de", "en", "van", "het"], "the und tax"),
        (["it", "is"], "en de the und tax"),
        (ENGLISH_STOP_WORDS | {"en"}, "und tax"),
        (["de", *sorted(ENGLISH_STOP_WORDS)], "en und tax"),
    ],
)
def test_a_list_of_stop_words_may_name_a_language(stop_words, kept):
    assert kept_of("en de the und tax", stop_words) == kept


@pytest.mark.parametrize("stop_words", [["de", "la", "tax", "madrid"], ["german", "tax"]])
def test_a_doubtful_language_stays_a_word_with_a_warning(stop_words):
    with pytest.warns(ldatrain.InputWarning, match="is taken for a word"):
        assert kept_of("und tax", stop_words) == "und"


@pytest.mark.parametrize(
    "limits", [(0.33, 1.0), (30, 33), (1 / 3, 0.38), (0.0, 31), (np.float64(0.35), np.int64(500))]
)
def test_min_df_and_max_df_are_scikit_learns(limits, tmp_path):
    params = dict(zip(("min_df", "max_df"), limits, strict=True))
    lda = small_lda(**params).fit(TOKENS)
    oracle = CountVectorizer(analyzer=list, **params).fit(TOKENS)
    assert set(lda.vocabulary_) == set(oracle.vocabulary_) != set(WORDS)
    expected = model_bytes(lda, tmp_path)
    again = ldatrain.LDA(config=tmp_path / "saved" / "config.yaml").fit(TOKENS)
    assert model_bytes(again, tmp_path) == expected


def test_a_max_df_of_1_keeps_every_word():
    assert set(small_lda(max_df=1).fit(TOKENS).vocabulary_) == set(WORDS)


def test_top_words_takes_the_names_from_a_vectoriser():
    pipeline = make_pipeline(CountVectorizer(stop_words="english"), small_lda()).fit(TEXTS)
    vectorizer, lda = pipeline
    for names in pipeline, pipeline[:-1], vectorizer, vectorizer.vocabulary_, sorted(WORDS):
        assert sorted(map(sorted, lda.top_words(8, names))) == sorted(map(sorted, THEMES))
    with pytest.raises(ValueError, match="24 columns, but the vocabulary 23"):
        lda.top_words(8, WORDS[1:])


def test_save_keeps_the_users_files(tmp_path):
    lda = small_lda().fit(TEXTS)
    (tmp_path / "state.gz").write_text("mine")
    lda.save(tmp_path)
    lda.save(tmp_path)
    (tmp_path / "topics.tsv").write_text("my labels")
    with pytest.raises(ldatrain.InputError, match=r"topics\.tsv.*has changed"):
        lda.save(tmp_path)
    assert (tmp_path / "topics.tsv").read_text() == "my labels"
    assert (tmp_path / "state.gz").read_text() == "mine"


class ReleasedEstimator:
    """Pickles as an estimator of version 0.1.0 did. Its names must never change."""

    def __init__(self, stored):
        self.stored = stored

    def __reduce__(self):
        from ldatrain._estimator import LDA
        from ldatrain._progress import Iteration

        unset = """doc_topic_prior topic_word_prior optimize_priors seed_words max_iter
            evaluate_every max_doc_update_iter random_state device n_jobs stop_words min_df max_df
            vocabulary config callback learning_method learning_decay learning_offset batch_size
            total_samples perp_tol mean_change_tol _folder"""
        model = ldatrain.load(self.stored)
        topics, step = model.n_components, (10, 0.5, -2.0, None)
        state = dict.fromkeys(unset.split()) | {
            "n_components": topics,
            "verbose": 0,
            "_study": (self.stored.read_bytes(), [step]),
            "_resolved": b"",
            "_n_features_out": topics,
            "n_features_in_": model.n_features_in_,
            "vocabulary_": model.vocabulary_,
            "doc_topic_prior_": model.doc_topic_prior_,
            "topic_word_prior_": model.topic_word_prior_,
            "topic_names_": model.topic_names_,
            "history_": [Iteration(*step)],
            "n_iter_": 10,
        }
        return object.__new__, (LDA,), state


def test_an_estimator_as_the_first_release_pickled_it_loads(tmp_path):
    stored = ROOT / "tests" / "data" / "model-v2.lda"
    lda = pickle.loads(pickle.dumps(ReleasedEstimator(stored)))
    texts = [" ".join(lda.vocabulary_), f"{lda.vocabulary_[0]}_{lda.vocabulary_[1]}"]
    path = write_lines(tmp_path / "new.txt", texts)
    table = shares_in(run_program("ldainfer", "-m", stored, "-i", path))
    for documents in texts, pd.DataFrame({"body": texts}):
        assert lda.transform(documents) == pytest.approx(table, rel=1e-5)
    assert model_bytes(lda, tmp_path) == stored.read_bytes()
