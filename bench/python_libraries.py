"""Fits each Python library of topic models, with its own defaults but for the length of the run.

Each gets the same tokens, already in the form that it takes, and only the fitting is timed.
"""

from __future__ import annotations

import importlib
import time
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any

import numpy as np
import scipy.sparse
from numpy.typing import NDArray

import ldatrain
from scoring import Tokens

Floats = NDArray[np.float64]


@dataclass(frozen=True)
class Job:
    tokens: Tokens
    topics: int
    threads: int

    def counts(self) -> Any:
        places = self.tokens.documents.astype(np.int32), self.tokens.words.astype(np.int32)
        return scipy.sparse.csr_array((np.ones(len(self.tokens.words)), places))

    def documents(self) -> list[list[str]]:
        with self.tokens.path.open(encoding="utf-8") as lines:
            return [line.split() for line in lines]


@dataclass(frozen=True)
class Fit:
    seconds: float
    phi: Floats
    """p(word | topic), [words][topics], in the order of the tokens' vocabulary."""
    alpha: Floats


def _fit(job: Job, seconds: float, weights: Any, words: Iterable[str], alpha: Any) -> Fit:
    phi = np.zeros((len(job.tokens.vocabulary), job.topics))
    phi[[job.tokens.vocabulary[word] for word in words]] = np.transpose(weights)
    return Fit(seconds, phi / phi.sum(axis=0), np.broadcast_to(alpha, job.topics).astype(float))


def _fit_estimator(job: Job, kind: Any, **more: Any) -> Fit:
    counts = job.counts()
    model = kind(job.topics, n_jobs=job.threads, random_state=1, **more)
    start = time.perf_counter()
    model.fit(counts)
    seconds = time.perf_counter() - start
    return _fit(job, seconds, model.components_, job.tokens.vocabulary, model.doc_topic_prior_)


def fit_ldatrain(job: Job) -> Fit:
    return _fit_estimator(job, ldatrain.LDA)


def fit_sklearn(job: Job, passes: int) -> Fit:
    decomposition = importlib.import_module("sklearn.decomposition")
    return _fit_estimator(job, decomposition.LatentDirichletAllocation, max_iter=passes)


def fit_gensim(job: Job, passes: int) -> Fit:
    gensim = importlib.import_module("gensim")
    bags = list(gensim.matutils.Sparse2Corpus(job.counts(), documents_columns=False))
    words = dict(enumerate(job.tokens.vocabulary))
    start = time.perf_counter()
    # Its manual asks for a worker for each core but one. eval_every=None spares it its own scoring.
    model = gensim.models.LdaMulticore(
        bags,
        job.topics,
        words,
        workers=max(1, job.threads - 1),
        passes=passes,
        eval_every=None,
        random_state=1,
    )
    seconds = time.perf_counter() - start
    return _fit(job, seconds, model.get_topics(), job.tokens.vocabulary, model.alpha)


def fit_tomotopy(job: Job, sweeps: int) -> Fit:
    model = importlib.import_module("tomotopy").LDAModel(k=job.topics, seed=1)
    for document in job.documents():
        model.add_doc(document)
    start = time.perf_counter()
    model.train(sweeps, workers=job.threads)
    seconds = time.perf_counter() - start
    weights = [model.get_topic_word_dist(k) for k in range(job.topics)]
    return _fit(job, seconds, weights, model.used_vocabs, model.alpha)


def fit_topica(job: Job, sweeps: int) -> Fit:
    topica = importlib.import_module("topica")
    corpus = topica.Corpus.from_documents(job.documents())
    # Its default burn-in is a fifth of its default run, and a shorter run must learn priors too.
    model = topica.LDA(job.topics, seed=1, num_threads=job.threads, burn_in=sweeps // 5)
    start = time.perf_counter()
    lean = {"num_samples": 1, "sample_interval": 1, "keep_theta_draws": False, "check_every": 0}
    model.fit(corpus, iters=sweeps, progress=False, **lean)
    seconds = time.perf_counter() - start
    return _fit(job, seconds, model.topic_word, model.vocabulary, model.alpha)
