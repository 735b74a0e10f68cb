"""Reads an AnnData, whose cells are the documents, without importing anndata."""

from collections import Counter
from collections.abc import Iterable
from typing import Any

from ldatrain import _core, _counts, _tables
from ldatrain._native import utf8, word_of

_PARTS = ("X", "obs_names", "var_names")


def is_anndata(X: Any) -> bool:
    """Also true of its `raw`, which has neither layers nor the cells' columns."""
    return all(hasattr(type(X), name) or name in getattr(X, "__dict__", ()) for name in _PARTS)


def _unique(names: Iterable[object]) -> list[str]:
    """A repeated name gets -1, -2 and so on, as var_names_make_unique() would give it."""
    words = [word_of(str(name)) for name in names]
    taken = set(words)
    uses: Counter[str] = Counter()
    for i, word in enumerate(words):
        if word in uses:
            while f"{word}-{uses[word]}" in taken:
                uses[word] += 1
            words[i] = f"{word}-{uses[word]}"
            taken.add(words[i])
        uses[word] += 1
    return words


def of_anndata(estimator: Any, cells: Any, fitting: bool) -> _core.Input:
    """The counts are the layer "counts" if there is one, as X is then usually normalised."""
    counts = cells.layers["counts"] if "counts" in getattr(cells, "layers", ()) else cells.X
    if counts is None:
        raise ValueError("the AnnData has no counts, in X or in layers['counts']")
    if hasattr(counts, "to_memory"):  # the matrix of a backed file, which stays sparse
        counts = counts.to_memory()
    words = _unique(cells.var_names)
    ids = [utf8(str(name)) for name in cells.obs_names]
    try:
        if fitting:
            native = _counts.of_matrix(estimator, counts, words, True, ids)
        else:
            native = _counts.of_named(estimator, counts, words, ids)
    except ValueError as error:
        if "whole numbers" not in str(error) and "Negative values" not in str(error):
            raise
        raise ValueError(
            "the AnnData holds normalised values, but topics need raw counts; put those in X or "
            "in layers['counts']"
            + (
                ", or pass its .raw if that has them"
                if getattr(cells, "raw", None) is not None
                else ""
            )
        ) from None
    if (table := _tables.of_frame(getattr(cells, "obs", None))) is not None and table.names:
        native.describe(table.columns())
    return native
