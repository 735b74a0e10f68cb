"""Trains tomotopy or topica without end, and prints "iteration seconds likelihood" as it goes.

Usage: python_peer.py PEER VARIANT TOKENS K ALPHA BETA THREADS
The seconds leave out loading and scoring.
"""

from __future__ import annotations

import importlib
import itertools
import sys
import time
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

EVERY = 10


@dataclass(frozen=True)
class Job:
    variant: str
    tokens: Path
    topics: int
    alpha: float
    beta: float
    threads: int

    def documents(self) -> Iterator[list[str]]:
        with self.tokens.open(encoding="utf-8") as lines:
            yield from (line.split() for line in lines)


def run_tomotopy(job: Job) -> None:
    tomotopy = importlib.import_module("tomotopy")
    model = tomotopy.LDAModel(k=job.topics, alpha=job.alpha, eta=job.beta, seed=1)
    model.optim_interval = 0
    for document in job.documents():
        model.add_doc(document)
    scheme = getattr(tomotopy.ParallelScheme, job.variant.upper())
    seconds = 0.0
    for iteration in itertools.count(EVERY, EVERY):
        start = time.perf_counter()
        model.train(EVERY, workers=job.threads, parallel=scheme)
        seconds += time.perf_counter() - start
        print(iteration, seconds, model.ll_per_word, flush=True)


def run_topica(job: Job) -> None:
    topica = importlib.import_module("topica")
    corpus = topica.Corpus.from_documents([list(map(sys.intern, d)) for d in job.documents()])
    model = topica.LDA(
        job.topics,
        alpha_sum=job.alpha * job.topics,
        beta=job.beta,
        optimize_interval=0,
        seed=1,
        num_threads=job.threads,
        sampler=job.variant,
    )
    lean = {"num_samples": 1, "sample_interval": 1, "keep_theta_draws": False, "check_every": 0}
    # topica scores inside fit(), so the cost of one scoring is measured first and taken off.
    model.fit(corpus, iters=1, progress=False, **lean)
    start = time.perf_counter()
    model.log_likelihood()
    scoring = time.perf_counter() - start

    def report(iteration: int, _total: int, values: dict[str, float]) -> None:
        seconds = time.perf_counter() - start - scoring * (iteration // EVERY)
        print(iteration, seconds, values["ll"], flush=True)

    start = time.perf_counter()
    model.fit(corpus, iters=10**6, progress=report, progress_interval=EVERY, **lean)


def main() -> None:
    peer, variant, tokens, topics, alpha, beta, threads = sys.argv[1:]
    job = Job(variant, Path(tokens), int(topics), float(alpha), float(beta), int(threads))
    {"tomotopy": run_tomotopy, "topica": run_topica}[peer](job)


if __name__ == "__main__":
    main()
