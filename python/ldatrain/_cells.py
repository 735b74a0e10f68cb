"""Reads an AnnData, whose cells are the documents, without importing anndata."""

from collections import Counter
from collections.abc import Iterable
from typing import Any

from ldatrain import _core, _counts, _tables
from ldatrain._native import utf8, word_of


def is_anndata(X: Any) -> bool:
    return all(hasattr(X, name) for name in ("obs", "obs_names", "var_names", "layers"))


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
    counts = cells.layers["counts"] if "counts" in cells.layers else cells.X  # noqa: SIM401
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
        ) from None
    if (table := _tables.of_frame(cells.obs)) is not None and table.names:
        native.describe(table.columns())
    return native
