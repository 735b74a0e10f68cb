"""LDA as scikit-learn's users meet it."""

import html
import logging
import pickle

import numpy as np
import pandas as pd
import pytest
import scipy.sparse
from sklearn.base import clone
from sklearn.exceptions import ConvergenceWarning, NotFittedError
from sklearn.feature_extraction.text import CountVectorizer, TfidfVectorizer
from sklearn.linear_model import LogisticRegression
from sklearn.model_selection import GridSearchCV
from sklearn.pipeline import make_pipeline
from sklearn.utils.estimator_checks import check_estimator

from planted import BAGS, COUNTS, TEXTS, THEMES, TOKENS, WORDS, run_python, small_lda

# isort: split
import ldatrain


@pytest.fixture(scope="module")
def lda():
    return small_lda().fit(TEXTS)


@pytest.mark.filterwarnings("ignore")
def test_check_estimator():
    # No check is excepted. The tags have them feed whole numbers, since fractions are refused.
    results = check_estimator(small_lda())
    unpassed = {result["check_name"] for result in results if result["status"] != "passed"}
    assert len(results) > 40
    assert unpassed <= {"check_array_api_input"}  # skips itself unless SCIPY_ARRAY_API is set


def test_the_planted_topics_are_found(lda):
    assert sorted(map(sorted, lda.top_words(8))) == sorted(map(sorted, THEMES))
    best = lda.vocabulary_[lda.components_.argmax(axis=1)]
    assert [[word] for word in best] == lda.top_words(1)
    totals = (lda.components_ - lda.topic_word_prior_).sum(axis=0)
    assert totals == pytest.approx([COUNTS[:, WORDS.index(word)].sum() for word in lda.vocabulary_])
    for i, topic in enumerate(lda.transform(TEXTS).argmax(axis=1)):
        assert best[topic] in THEMES[i % 3]


@pytest.mark.parametrize("holdout", [0, 0.2])
def test_fit_transform_is_fit_and_then_transform(holdout):
    lda = small_lda(config={"train.holdout": holdout})
    shares = lda.fit_transform(iter(TEXTS))
    assert np.array_equal(shares, lda.transform(TEXTS))
    assert shares.sum(axis=1) == pytest.approx(1)
    tokens = lda.transform(TEXTS, normalize=False) - lda.doc_topic_prior_
    assert tokens.sum(axis=1) == pytest.approx(25)
    assert (lda.history_[-1].perplexity is not None) == (holdout > 0)


def test_pipelines_and_grid_searches_find_the_themes():
    themes = np.arange(90) % 3
    for first in [], [CountVectorizer(stop_words="english")]:
        pipeline = make_pipeline(*first, small_lda(), LogisticRegression())
        assert clone(pipeline).fit(TEXTS[:60], themes[:60]).score(TEXTS[60:], themes[60:]) == 1
    search = GridSearchCV(small_lda(), {"n_components": [1, 2, 3]}, cv=3).fit(TEXTS)
    assert search.best_params_ == {"n_components": 3}
    frame = small_lda().set_output(transform="pandas").fit_transform(pd.Series(TEXTS, range(5, 95)))
    assert (list(frame.columns), frame.index[0]) == (["lda0", "lda1", "lda2"], 5)


def test_the_perplexity_of_one_topic_is_that_of_the_word_frequencies():
    lda = small_lda(n_components=1, optimize_priors=False, topic_word_prior=1).fit([[6, 2, 0, 1]])
    assert lda.perplexity([[0, 8, 0, 0]]) == pytest.approx((9 + 3) / (2 + 1), rel=1e-5)
    assert lda.score([[0, 8, 0, 0]]) == pytest.approx(np.log(1 / 4), rel=1e-5)


@pytest.mark.parametrize("measure", ["u_mass", "c_npmi", "c_v"])
def test_coherence_is_gensims(lda, measure):
    from gensim.corpora import Dictionary
    from gensim.models import CoherenceModel

    oracle = CoherenceModel(
        topics=lda.top_words(5),
        texts=TOKENS,
        dictionary=Dictionary(TOKENS),
        coherence=measure,
        processes=1,
    )
    expected = oracle.get_coherence_per_topic()
    assert lda.coherence(measure=measure, topn=5) == pytest.approx(expected, abs=1e-5)


def test_pyldavis_keeps_the_topics_numbers():
    import pyLDAvis

    lda = small_lda().fit([*TEXTS, "", *TEXTS[2::3][:9]])
    table = pyLDAvis.prepare(**lda.to_pyldavis(), n_jobs=1).topic_info
    for k, words in enumerate(lda.top_words(1)):
        assert table[table.Category == f"Topic{k}"].nlargest(1, "logprob").Term.item() == words[0]


def test_the_report_shows_inline_and_keeps_text_as_text(lda, tmp_path):
    report = lda.report([*TEXTS, "comet orbit " * 30 + '"></iframe><script>alert(1)</script>'])
    assert "telescope" in report.html
    frame = report._repr_html_()
    assert frame.count("<") == 2
    assert html.unescape(frame.split('"')[1]) == report.html
    report.save(tmp_path / "report.html")
    assert [file.read_text() for file in tmp_path.iterdir()] == [report.html]


def test_a_pickle_has_no_documents(lda):
    copy = pickle.loads(pickle.dumps(lda))
    assert "telescope" in copy.report().html
    for method in copy.coherence, copy.to_pyldavis, copy.training_shares:
        with pytest.raises(ValueError, match="no longer has its training documents"):
            method()
    assert np.array_equal(copy.coherence(TEXTS), lda.coherence())


def test_a_callback_sees_each_iteration_and_can_stop(capsys):
    seen = []
    lda = small_lda(callback=lambda step: seen.append(step) or step.iteration == 25, verbose=1)
    lda.set_params(evaluate_every=20).fit(TEXTS)
    assert [step.iteration for step in seen] == list(range(1, 26))
    assert [step.iteration for step in seen if step.loglik_per_token is not None] == [20]
    assert lda.n_iter_ == 25
    assert lda.transform(TEXTS).shape == (90, 3)
    assert "25/60" in capsys.readouterr().err


def test_the_log_goes_to_warnings_and_logging(lda, caplog, capfd):
    caplog.set_level(logging.INFO, "ldatrain")
    with pytest.warns(ldatrain.InputWarning, match="2 of 2 tokens") as caught:
        shares = lda.transform(["zebra yak"])
    assert caught[0].filename == __file__
    assert shares[0] == pytest.approx(lda.doc_topic_prior_ / lda.doc_topic_prior_.sum())
    assert "device" in caplog.text
    assert capfd.readouterr() == ("", "")


def test_settings_of_variational_bayes_are_taken_with_a_warning():
    with pytest.warns(ldatrain.InputWarning, match="learning_method, learning_offset: ignored"):
        small_lda(learning_method="online", learning_offset=50.0).fit(COUNTS)
    with pytest.warns(ConvergenceWarning, match="hundreds"):
        small_lda(max_iter=10).fit(COUNTS)


def with_bad_index():
    matrix = scipy.sparse.csr_array(COUNTS)
    matrix.indices[0] = 10**6
    return matrix


@pytest.mark.parametrize(
    ("documents", "error", "cause"),
    [
        ([[1, np.nan]], ValueError, "NaN"),
        ([[1, -1]], ValueError, "Negative"),
        ([[1, 1e30]], ValueError, "counts up to"),
        ([[0, 0]], ValueError, "every count"),
        (TfidfVectorizer().fit_transform(TEXTS), ValueError, r"X\[0, \d+\] is 0\..*TF-IDF"),
        (with_bad_index(), ValueError, "ind"),
        ([[(0, 0.5)]], ValueError, "TF-IDF"),
        ([[(-1, 1)]], ValueError, "id is -1"),
        ([[(0, 1, 2)]], ValueError, "pairs"),
        (pd.Series(["wheat", None]), ValueError, "document 1 .*fillna"),
        ([["wheat"], "barley"], ValueError, "document 1 .*list"),
        ([["wheat", 3]], ValueError, "document 0 .*strings"),
        ([], ValueError, "no documents"),
        (["the and", ""], ValueError, "vocabulary is empty"),
        ("one text, and not a path", FileNotFoundError, "in a list"),
        (None, TypeError, "strings, lists of tokens"),
    ],
)
def test_bad_documents_are_refused_and_the_model_stays(documents, error, cause):
    lda = small_lda().fit(COUNTS)
    shares = lda.transform(COUNTS)
    with pytest.raises(error, match=cause):
        lda.fit(documents)
    assert np.array_equal(lda.transform(COUNTS), shares)


@pytest.mark.parametrize(
    ("params", "cause"),
    [
        ({"n_components": 0}, "n_components: model.topics is '0'"),
        ({"doc_topic_prior": float("nan")}, "doc_topic_prior"),
        ({"random_state": -1}, "random_state"),
        ({"n_jobs": 1.5}, "n_jobs"),
        ({"max_doc_update_iter": 0}, "max_doc_update_iter"),
        ({"config": {"model.topcs": 5}}, "did you mean 'model.topics'"),
        ({"config": {"train.simd": "mmx"}}, "SIMD"),
        ({"vocabulary": WORDS[1:]}, "24 columns, but the vocabulary 23"),
        ({"vocabulary": ["wheat"] * 24}, "'wheat' 24 times"),
    ],
)
def test_bad_parameters_are_named(params, cause):
    with pytest.raises(ValueError, match=cause):
        small_lda(**params).fit(COUNTS)


def test_misuse_raises_what_scikit_learn_would(tmp_path):
    unfitted = small_lda()
    for name in "transform", "perplexity", "coherence", "report", "to_pyldavis":
        with pytest.raises(NotFittedError):
            getattr(unfitted, name)(TEXTS)
    for call in unfitted.top_words, unfitted.get_feature_names_out, lambda: unfitted.save(tmp_path):
        with pytest.raises(NotFittedError):
            call()
    fitted = small_lda().fit(BAGS)
    with pytest.raises(ValueError, match=r"23 features, but .* 24"):
        fitted.transform(COUNTS[:, 1:])
    with pytest.raises(ValueError, match="id is 24"):
        fitted.transform([[(24, 1)]])
    with pytest.raises(FileNotFoundError):
        ldatrain.load(tmp_path / "absent")
    (tmp_path / "model.lda").write_bytes(b"ldatrain, but not a model")
    with pytest.raises(ldatrain.InputError, match=r"model\.lda"):
        ldatrain.load(tmp_path)


def test_ctrl_c_forks_and_threads():
    # Each long call would outlast the timeout if it held the GIL or missed Ctrl-C.
    code = """
import multiprocessing, os, signal, threading
from concurrent.futures import ThreadPoolExecutor
import numpy as np, pytest
from planted import TEXTS, small_lda

signal.signal(signal.SIGINT, signal.default_int_handler)
lda = small_lda(n_jobs=2, device="cpu").fit(TEXTS * 20)
for call in (
    small_lda(max_iter=10**9).fit,
    lda.set_params(max_doc_update_iter=100_000).transform,
):
    threading.Timer(1, os.kill, (os.getpid(), signal.SIGINT)).start()
    with pytest.raises(KeyboardInterrupt):
        call(TEXTS * 100)

def train(_):
    return small_lda(n_jobs=2, device="cpu").fit(TEXTS * 20).components_

with multiprocessing.get_context("fork").Pool(1) as pool:
    results = pool.map_async(train, range(1)).get(60)
with ThreadPoolExecutor(2) as pool:
    results += pool.map(train, range(2))
print([np.array_equal(result, lda.components_) for result in results])
"""
    assert run_python(code) == "[True, True, True]\n"
