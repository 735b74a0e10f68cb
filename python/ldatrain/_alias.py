"""Weighted sampling with an alias table, without a topic model."""

import secrets
from collections.abc import Sequence

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ldatrain import _core
from ldatrain._native import thread_count, whole_number


class AliasTable:
    """Draws indices in proportion to their weights, each in constant time.

    Parameters
    ----------
    weights : array-like of shape (n,)
        Finite and not negative, with at least one positive. They need not sum to 1.
    n_jobs : int, optional
        Threads; by default all cores. The draws do not depend on it.

    Examples
    --------
    >>> AliasTable([0, 2.5, 0]).sample(3, seed=1).tolist()
    [1, 1, 1]
    """

    def __init__(self, weights: ArrayLike, *, n_jobs: int | None = None) -> None:
        array = np.asarray(weights)
        if array.ndim != 1:
            raise ValueError(f"the weights must have one dimension, but have shape {array.shape}")
        if array.dtype.kind not in "biufO":
            raise TypeError(f"the weights must be real numbers, but are of type {array.dtype}")
        dtype = np.float32 if array.dtype == np.float32 else np.float64
        self._threads = thread_count(n_jobs)
        self._table = np.empty(len(array), np.uint64)
        _core.build_table(np.require(array, dtype, ("C", "A")), self._table, self._threads)

    def __len__(self) -> int:
        return len(self._table)

    def __repr__(self) -> str:
        return f"<AliasTable of {len(self)} weights>"

    def sample(
        self, size: int | Sequence[int], seed: int | np.random.Generator | None = None
    ) -> NDArray[np.int32]:
        """Independent draws, in an array of shape `size`.

        Equal seeds give equal draws on any machine. If `seed` is a Generator, one number is drawn
        from it as the seed. If it is None, the seed comes from the operating system.
        """
        if seed is None:
            seed = secrets.randbits(64)
        elif isinstance(seed, np.random.Generator):
            seed = int(seed.integers(2**64, dtype=np.uint64))
        seed = whole_number("seed", seed, 0, 2**64 - 1)
        out = np.empty(size, np.uint32)
        _core.draw_from_table(self._table, seed, out, self._threads)
        return out.view(np.int32)
