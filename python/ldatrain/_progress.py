"""The training loop, with its progress bar and callback."""

from collections.abc import Callable
from typing import Any, NamedTuple

from tqdm.auto import tqdm

from ldatrain import _core
from ldatrain._native import logged


class Iteration(NamedTuple):
    """A finished iteration, with the fields of metrics.jsonl. A score not computed is None."""

    iteration: int
    seconds: float
    loglik_per_token: float | None
    perplexity: float | None
    """The perplexity of the held-out documents, if train.holdout is set."""


Callback = Callable[[Iteration], bool | None]


def _starts_next_run(training: _core.Training, bar: Any) -> bool:
    with logged():
        has_next = training.next_run()
    if has_next and bar is not None:
        bar.reset()
    return has_next


def run_training(training: _core.Training, verbose: bool, callback: Callback | None) -> int:
    """Trains to the end, or until the callback returns true. Returns the number of iterations."""
    # A bar starts a thread, even when it is disabled, so none is made unless it is wanted.
    bar = tqdm(total=training.iterations, desc="training") if verbose else None
    done = 0
    try:
        while not training.is_done or _starts_next_run(training, bar):
            with logged():
                step = Iteration(*training.step())
            done = step.iteration
            if bar is not None:
                bar.total = training.iterations  # it may be only a forecast
                bar.set_description(training.phase or "training", refresh=False)
                if step.loglik_per_token is not None:
                    bar.set_postfix_str(f"loglik {step.loglik_per_token:.4f}", refresh=False)
                bar.update()
            if callback is not None and callback(step):
                break
    finally:
        if bar is not None:
            bar.close()
    return done
