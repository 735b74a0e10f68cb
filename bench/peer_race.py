"""Whether a peer, at its best settings, reaches a perplexity within a number of seconds.

Only its training is on the clock: loading and scoring are not.
"""

from __future__ import annotations

import importlib
import time
from collections.abc import Callable
from typing import Any

import peer_default
from default_results import RacePoint
from model_files import from_arrays
from peer_default import Arrays
from whole_commands import Job

# Given a number of sweeps, it returns the seconds that they took in all, and the model.
Train = Callable[[int], tuple[float, Arrays]]

FIRST_SWEEPS = 5
# topica and pyrmallet cannot go on from a scored model. With these parts of the allowed seconds,
# their shorter runs add a third to the cost of the longest.
RESTARTED = [1 / 16, 1 / 4, 1.0]
CONTINUED = [1 / 16, 1 / 8, 1 / 4, 1 / 2, 3 / 4, 1.0]
LONG_ENOUGH = 0.85  # a last run that ends before this part of the allowed seconds is repeated


def _tomotopy(job: Job, scheme: str) -> Train:
    model = peer_default.tomotopy_model(job.scorer.train, job.topics, job.seed)
    parallel = getattr(importlib.import_module("tomotopy").ParallelScheme, scheme.upper())
    seconds = 0.0

    def train(sweeps: int) -> tuple[float, Arrays]:
        nonlocal seconds
        start = time.perf_counter()
        model.train(sweeps - model.global_step, workers=job.threads, parallel=parallel)
        seconds += time.perf_counter() - start
        return seconds, peer_default.tomotopy_arrays(model)

    return train


def _schedule(sweeps: int) -> tuple[int, dict[str, Any], dict[str, int]]:
    """Sweeps before averaging, settings of the priors, and settings of the averaging.

    The priors start as MALLET's do, and are learned early. The last fifth of a run is averaged.
    """
    samples = min(10, max(1, sweeps // 5))
    interval = max(1, sweeps // 5 // samples)
    every = min(10, max(1, sweeps // 20))
    priors = {"alpha_sum": 5.0, "burn_in": min(200, sweeps // 10), "optimize_interval": every}
    averaging = {"num_samples": samples, "sample_interval": interval}
    return sweeps - samples * interval, priors, averaging


def _topica(job: Job, sampler: str) -> Train:
    topica = importlib.import_module("topica")
    corpus = topica.Corpus.from_documents(list(peer_default.documents(job.scorer.train)))
    lean = {"keep_theta_draws": False, "check_every": 0, "progress": False}

    def train(sweeps: int) -> tuple[float, Arrays]:
        before, priors, averaging = _schedule(sweeps)
        model = topica.LDA(
            job.topics, seed=job.seed, num_threads=job.threads, sampler=sampler, **priors
        )
        start = time.perf_counter()
        model.fit(corpus, iters=sweeps if sampler == "cvb0" else before, **averaging, **lean)
        return time.perf_counter() - start, peer_default.topica_arrays(model)

    return train


def _pyrmallet(job: Job, _variant: str) -> Train:
    corpus = peer_default.pyrmallet_corpus(job.scorer.train)

    def train(sweeps: int) -> tuple[float, Arrays]:
        before, priors, averaging = _schedule(sweeps)
        start = time.perf_counter()
        model = peer_default.pyrmallet_module().train(
            corpus, job.topics, before, seed=job.seed, **priors, **averaging
        )
        return time.perf_counter() - start, peer_default.pyrmallet_arrays(model)

    return train


STARTERS = {"tomotopy": _tomotopy, "topica": _topica, "pyrmallet": _pyrmallet}
USUAL = ["tomotopy:partition", "topica:sparse", "pyrmallet"]
VARIANTS = [*USUAL, "tomotopy:copy_merge", "topica:warp", "topica:cvb0"]


def sweeps_within(points: list[RacePoint], seconds: float) -> int:
    """Sweeps get faster as a chain settles, so this goes on at the speed between the last two."""
    last = points[-1]
    each = last.seconds / last.sweeps
    if len(points) > 1:
        lately = (last.seconds - points[-2].seconds) / (last.sweeps - points[-2].sweeps)
        each = min(each, max(lately, each / 2))  # bounded, as timings are noisy
    return last.sweeps + int((seconds - last.seconds) / each)


def climb(
    measure: Callable[[int], RacePoint], parts: list[float], allowed: float, target: float
) -> list[RacePoint]:
    """Measures at about those parts of the allowed seconds, until the target is reached."""
    points = [measure(FIRST_SWEEPS)]
    for part in [*parts, 1.0]:
        last = points[-1]
        if last.perplexity <= target or last.seconds >= LONG_ENOUGH * allowed:
            break
        if (sweeps := sweeps_within(points, part * allowed)) > last.sweeps:
            points.append(measure(sweeps))
    return points


def race(job: Job, variant: str, allowed: float, target: float) -> list[RacePoint]:
    peer, _, setting = variant.partition(":")
    train = STARTERS[peer](job, setting)

    def measure(sweeps: int) -> RacePoint:
        seconds, arrays = train(sweeps)
        model = from_arrays(**arrays, vocabulary=job.scorer.vocabulary)
        return RacePoint(sweeps, seconds, job.scorer.perplexity(model))

    return climb(measure, CONTINUED if peer == "tomotopy" else RESTARTED, allowed, target)
