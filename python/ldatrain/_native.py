"""Helpers for calling the C++ extension: its log, thread counts, and safety across fork()."""

import contextlib
import inspect
import logging
import numbers
import os
import warnings
from collections.abc import Iterable, Iterator

from ldatrain import _core

__version__ = _core.VERSION
InputError = _core.InputError
InputError.__doc__ = "An error in documents, settings or a stored model. It is a ValueError."

_LOGGER = logging.getLogger("ldatrain")
_MAX_THREADS = 1024

os.register_at_fork(before=_core.release_workers)


class InputWarning(UserWarning):
    """Something in the documents or settings was left out, or looks like a mistake."""


def warn(message: str, category: type[Warning] = InputWarning) -> None:
    """Issues a warning that points to the calling line in the user's own code."""
    frame, level = inspect.currentframe(), 1
    libraries = ("ldatrain.", "sklearn.", "contextlib", "functools")
    while frame and frame.f_globals.get("__name__", "").startswith(libraries):
        frame, level = frame.f_back, level + 1
    warnings.warn(message, category, stacklevel=level)


def forward_log() -> None:
    """Passes what the extension has logged to `warnings` or `logging`."""
    for is_warning, message in _core.take_log():
        if is_warning:
            warn(message)
        else:
            _LOGGER.info(message)


@contextlib.contextmanager
def logged() -> Iterator[None]:
    """Forwards what the extension logs within the block."""
    try:
        yield
    finally:
        forward_log()


def whole_number(name: str, value: object, least: int, most: int) -> int:
    is_whole = isinstance(value, numbers.Integral) and not isinstance(value, bool)
    if not is_whole or not least <= int(str(value)) <= most:
        raise ValueError(f"{name} is {value!r}, but must be a whole number from {least} to {most}")
    return int(str(value))


def thread_count(n_jobs: int | None) -> int:
    """Converts joblib's n_jobs, where -1 is all cores and -2 all but one, to train.threads."""
    if n_jobs is None:
        return 0
    jobs = whole_number("n_jobs", n_jobs, -_MAX_THREADS, _MAX_THREADS)
    if jobs < -1:
        return max(1, len(os.sched_getaffinity(0)) + 1 + jobs)
    return max(jobs, 0)


def is_list(value: object) -> bool:
    return isinstance(value, Iterable) and not isinstance(value, str | bytes)


def word_of(token: str) -> str:
    """Replaces spaces within a token by underscores, since spaces separate words in files."""
    return "_".join(token.split())


def utf8(text: str) -> bytes:
    """A lone surrogate, which UTF-8 cannot hold, becomes a question mark."""
    return text.encode("utf-8", "replace")
