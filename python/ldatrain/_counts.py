"""Converts matrices and bags of words to the extension's counts."""

import numbers
import os
from collections import Counter
from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np
import scipy.sparse
from sklearn.utils.validation import check_array, check_non_negative, validate_data

from ldatrain import _core
from ldatrain._native import utf8, warn, word_of

Vocabulary = Iterable[str] | Mapping[int, str] | Mapping[str, int]

_BLOCK = 2**16


def names_of(vocabulary: Any) -> list[str]:
    """The name of each column, from a list, a dict or a fitted vectoriser."""
    if isinstance(vocabulary, str | bytes | os.PathLike):
        raise TypeError(
            "vocabulary must list the words; for a file, set corpus.vocabulary in config"
        )
    if hasattr(vocabulary, "get_feature_names_out"):
        vocabulary = vocabulary.get_feature_names_out()
    if isinstance(vocabulary, Mapping):
        by_id = dict(
            pair[::-1] if isinstance(pair[0], str) else pair for pair in vocabulary.items()
        )
        if set(by_id) != set(range(len(vocabulary))):
            raise ValueError(f"the vocabulary's ids must be 0 to {len(vocabulary) - 1}, each once")
        vocabulary = [by_id[i] for i in range(len(by_id))]
    return [word.decode() if isinstance(word, bytes) else str(word) for word in vocabulary]


def _words_of(vocabulary: Any) -> list[str]:
    words = list(map(word_of, names_of(vocabulary)))
    if not words or "" in words:
        raise ValueError("the vocabulary is empty, or has a blank word")
    word, times = Counter(words).most_common(1)[0]
    if times > 1:
        raise ValueError(
            f"the vocabulary has {word!r} {times} times; give each word its own spelling"
        )
    return words


def of_matrix(
    estimator: Any, X: Any, vocabulary: Any, fitting: bool, ids: list[bytes]
) -> _core.Input:
    """It sets n_features_in_ in a fit, and otherwise X must match that."""
    # SciPy trusts its indices, and would crash on bad ones.
    if hasattr(X, "check_format"):
        X.check_format(full_check=True)
    X = validate_data(estimator, X, reset=fitting, accept_sparse="csr")
    check_non_negative(X, type(estimator).__name__)
    if vocabulary is None:
        vocabulary = getattr(estimator, "feature_names_in_", None)
    return _native(X, _words_of(vocabulary) if fitting and vocabulary is not None else [], ids)


def _whole_counts(matrix: Any) -> Any:
    """Its entries as 32-bit integers. It takes a block at a time, to need no other copy."""
    counts = np.empty(matrix.nnz, np.int32)
    for start in range(0, matrix.nnz, _BLOCK):
        block = matrix.data[start : min(start + _BLOCK, matrix.nnz)].astype(np.float64)
        if len(fractional := np.flatnonzero(block % 1)) > 0:
            at = start + fractional[0]
            row = np.searchsorted(matrix.indptr, at, side="right") - 1
            raise ValueError(
                f"X[{row}, {matrix.indices[at]}] is {matrix.data[at]:g}, but counts must be whole "
                "numbers. LDA cannot use weights such as TF-IDF; use CountVectorizer, or pass the "
                "texts"
            )
        # The extension refuses counts that are too large. This cap only prevents an overflow.
        counts[start : start + _BLOCK] = np.minimum(block, np.iinfo(np.int32).max)
    return counts


def _native(X: Any, words: list[str], ids: list[bytes]) -> _core.Input:
    matrix = scipy.sparse.csr_array(X)
    if not matrix.has_canonical_format:
        matrix = matrix.astype(np.float64, copy=True)
        matrix.sum_duplicates()
    starts = matrix.indptr.astype(np.int64)
    columns = np.ascontiguousarray(matrix.indices[: matrix.nnz], np.int32)
    return _core.Input.of_counts(
        starts, columns, _whole_counts(matrix), matrix.shape[1], list(map(utf8, words)), ids
    )


def _in_columns_of(words: list[str], matrix: Any, names: list[str]) -> Any:
    """Moves each column to the place of its name in `words`. Unknown ones are dropped."""
    places = {word: i for i, word in enumerate(words)}
    moves = [(i, places[word]) for i, word in enumerate(map(word_of, names)) if word in places]
    sources, targets = np.array(moves, dtype=np.int64).reshape(-1, 2).T
    mover = scipy.sparse.csr_array(
        (np.ones(len(moves)), (sources, targets)), shape=(len(names), len(words))
    )
    moved = matrix @ mover
    if (unknown := matrix.sum() - moved.sum()) > 0:
        warn(
            f"{unknown:.0f} of {matrix.sum():.0f} tokens are not in the model's vocabulary, and "
            "are ignored"
        )
    return moved


def of_named(estimator: Any, X: Any, names: list[str], ids: list[bytes]) -> _core.Input:
    """Counts for a fitted model, whose columns are matched to its words by name."""
    matrix = scipy.sparse.csr_array(check_array(X, accept_sparse="csr", ensure_min_features=0))
    check_non_negative(matrix, type(estimator).__name__)
    return _native(_in_columns_of(list(estimator.vocabulary_), matrix, names), [], ids)


def of_frame(
    estimator: Any, X: Any, names: list[Any], fitting: bool, ids: list[bytes]
) -> _core.Input:
    """A frame of numbers. After a fit on a frame, scikit-learn requires the same columns."""
    are_names = all(isinstance(name, str) for name in names)
    if fitting:
        given = estimator.vocabulary
        return of_matrix(estimator, X, names if given is None and are_names else given, True, ids)
    if are_names and not hasattr(estimator, "feature_names_in_"):
        words = {word_of(name) for name in names if not name.isdigit()}
        if not words.isdisjoint(estimator.vocabulary_):
            return of_named(estimator, X, names, ids)
    return of_matrix(estimator, X, None, False, ids)


def _matrix_of_pairs(bags: list[Any], width: int | None) -> Any:
    """A gensim corpus: each document lists pairs of a word's id and its count."""
    try:
        pairs = np.array([(i, n) for bag in bags for i, n in bag], dtype=np.float64)
    except (TypeError, ValueError) as error:
        raise ValueError(f"a gensim corpus must hold pairs of an id and a count: {error}") from None
    ids, counts = pairs.reshape(-1, 2).T
    bound = width or 2**31 - 1
    if len(bad := ids[~((ids >= 0) & (ids < bound) & (ids == np.floor(ids)))]) > 0:
        raise ValueError(f"a word's id is {bad[0]:g}, but must be whole, from 0 to {bound - 1}")
    starts = np.cumsum([0, *map(len, bags)])
    shape = len(bags), width or int(ids.max(initial=0)) + 1
    return scipy.sparse.csr_array((counts, ids.astype(np.int64), starts), shape=shape)


def _numbered(bags: list[Any]) -> tuple[list[Any], list[str]]:
    """Bags of words as bags of ids, and the word of each id."""
    places: dict[str, int] = {}

    def numbered(row: int, pair: Any) -> tuple[int, Any]:
        match pair:
            case [str() as word, numbers.Real() as count]:
                return places.setdefault(word_of(word), len(places)), count
        raise ValueError(
            f"document {row} holds {pair!r:.50}, but must hold only tokens, or only pairs of a "
            "word and its count"
        )

    numbered_bags = [
        [numbered(row, pair) for pair in (bag if isinstance(bag, list | tuple) else [bag])]
        for row, bag in enumerate(bags)
    ]
    return numbered_bags, list(places)


def of_bags(
    estimator: Any, bags: list[Any], vocabulary: Any, fitting: bool, ids: list[bytes]
) -> _core.Input:
    """Each bag lists pairs of a word, or its id, and a count."""
    words = _words_of(vocabulary) if fitting and vocabulary is not None else None
    first = next((bag[0] for bag in bags if isinstance(bag, list | tuple) and bag), ())
    if not first or not isinstance(first[0], str):
        width = (len(words) if words else None) if fitting else estimator.n_features_in_
        return of_matrix(estimator, _matrix_of_pairs(bags, width), words, fitting, ids)
    bags, names = _numbered(bags)
    matrix = _matrix_of_pairs(bags, len(names))
    if not fitting:
        return of_named(estimator, matrix, names, ids)
    if words is not None:
        matrix = _in_columns_of(words, matrix, names)
    return of_matrix(estimator, matrix, words or names, True, ids)
