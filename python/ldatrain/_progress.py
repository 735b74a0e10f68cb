"""The progress bar and the callback of a fit."""

from collections.abc import Callable
from typing import Any, NamedTuple

from tqdm.auto import tqdm

from ldatrain._native import forward_log


class Iteration(NamedTuple):
    """A finished iteration, with the fields of metrics.jsonl. A score not computed is None."""

    iteration: int
    seconds: float
    loglik_per_token: float | None
    perplexity: float | None
    """The perplexity of the held-out documents, if train.holdout is set."""


Callback = Callable[[Iteration], bool | None]


class Listener:
    """Follows the runs of one fit."""

    def __init__(self, verbose: bool, callback: Callback | None) -> None:
        self._verbose = verbose
        self._callback = callback
        self._bar: Any = None
        self.iterations_done = 0

    def start(self, iterations: int) -> None:
        forward_log()
        if self._bar is not None:
            self._bar.reset()
        elif self._verbose:  # a bar starts a thread, even when it is disabled
            self._bar = tqdm(total=iterations, desc="training")

    def step(
        self, report: tuple[int, float, float | None, float | None], iterations: int, phase: str
    ) -> bool:
        """Returns whether to stop."""
        forward_log()
        step = Iteration(*report)
        self.iterations_done = step.iteration
        if (bar := self._bar) is not None:
            bar.total = iterations  # it may be only a forecast
            bar.set_description(phase or "training", refresh=False)
            if step.loglik_per_token is not None:
                bar.set_postfix_str(f"loglik {step.loglik_per_token:.4f}", refresh=False)
            bar.update()
        return self._callback is not None and bool(self._callback(step))

    def close(self) -> None:
        if self._bar is not None:
            self._bar.close()
