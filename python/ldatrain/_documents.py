"""Detects in which form the documents were passed to LDA, and checks them."""

import errno
import glob
import numbers
import os
from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import scipy.sparse
from sklearn.utils.validation import check_non_negative, validate_data

from ldatrain import _core
from ldatrain._native import utf8

Vocabulary = Iterable[str] | Mapping[int, str] | Mapping[str, int]

_KINDS = "strings, lists of tokens, a matrix of counts, a gensim corpus, or a path"


@dataclass(frozen=True)
class Source:
    native: _core.Input
    paths: Sequence[str | os.PathLike[str]] = ()
    is_tokenized: bool = False

    def set_corpus_path(self, config: _core.Config) -> None:
        if self.paths:
            config.set("X", "corpus.path", [os.fsencode(path) for path in self.paths])


def _word(token: str) -> str:
    """Replaces spaces within a token by underscores, since spaces separate words in files."""
    return "_".join(token.split())


def _words_of(vocabulary: Any) -> list[str]:
    if isinstance(vocabulary, str | bytes | os.PathLike):
        raise TypeError(
            "vocabulary must list the words; for a file, set corpus.vocabulary in config"
        )
    if isinstance(vocabulary, Mapping):
        by_id = dict(
            pair[::-1] if isinstance(pair[0], str) else pair for pair in vocabulary.items()
        )
        if set(by_id) != set(range(len(vocabulary))):
            raise ValueError(f"the vocabulary's ids must be 0 to {len(vocabulary) - 1}, each once")
        vocabulary = [by_id[i] for i in range(len(by_id))]
    words = [_word(word.decode() if isinstance(word, bytes) else str(word)) for word in vocabulary]
    if not words or "" in words:
        raise ValueError("the vocabulary is empty, or has a blank word")
    word, times = Counter(words).most_common(1)[0]
    if times > 1:
        raise ValueError(
            f"the vocabulary has {word!r} {times} times; give each word its own spelling"
        )
    return words


def _counts(estimator: Any, X: Any, vocabulary: Any, fitting: bool) -> Source:
    # SciPy trusts its indices, and would crash on bad ones.
    if hasattr(X, "check_format"):
        X.check_format(full_check=True)
    X = validate_data(estimator, X, reset=fitting, accept_sparse="csr")
    check_non_negative(X, type(estimator).__name__)
    matrix = scipy.sparse.csr_array(X, dtype=np.float64, copy=True)
    matrix.sum_duplicates()
    if len(fractional := np.flatnonzero(matrix.data % 1)) > 0:
        at = fractional[0]
        row = np.searchsorted(matrix.indptr, at, side="right") - 1
        raise ValueError(
            f"X[{row}, {matrix.indices[at]}] is {matrix.data[at]:g}, but counts must be whole "
            "numbers. LDA cannot use weights such as TF-IDF; use CountVectorizer, or pass the texts"
        )
    if vocabulary is None:
        vocabulary = getattr(estimator, "feature_names_in_", None)
    words = _words_of(vocabulary) if fitting and vocabulary is not None else []
    # The extension refuses counts that are too large. This cap only prevents an overflow.
    parts = matrix.indptr, matrix.indices, np.minimum(matrix.data, 2.0**62)
    starts, columns, counts = (part.astype(np.int64) for part in parts)
    return Source(
        _core.Input.of_counts(starts, columns, counts, matrix.shape[1], list(map(utf8, words)))
    )


def _matrix_of_pairs(documents: list[Any], width: int | None) -> Any:
    """A gensim corpus: each document lists pairs of a word's id and its count."""
    try:
        pairs = np.array([(i, n) for document in documents for i, n in document], dtype=np.float64)
    except (TypeError, ValueError) as error:
        raise ValueError(f"a gensim corpus must hold pairs of an id and a count: {error}") from None
    ids, counts = pairs.reshape(-1, 2).T
    bound = width or 2**31 - 1
    if len(bad := ids[~((ids >= 0) & (ids < bound) & (ids == np.floor(ids)))]) > 0:
        raise ValueError(f"a word's id is {bad[0]:g}, but must be whole, from 0 to {bound - 1}")
    starts = np.cumsum([0, *map(len, documents)])
    shape = len(documents), width or int(ids.max()) + 1
    return scipy.sparse.csr_array((counts, ids.astype(np.int64), starts), shape=shape)


def _text(row: int, document: object) -> bytes:
    if isinstance(document, str):
        return utf8(document)
    if isinstance(document, bytes):
        return utf8(document.decode())
    raise ValueError(
        f"document {row} is {document!r:.50}, but must be a string like the others; "
        "for missing texts in pandas, use fillna('')"
    )


def _joined(row: int, tokens: Any) -> bytes:
    if isinstance(tokens, str) or not isinstance(tokens, Iterable):
        raise ValueError(f"document {row} is {tokens!r:.50}, but must be a list like the others")
    try:
        text = " ".join(tokens)
    except TypeError as error:
        raise ValueError(f"document {row} must hold only strings: {error}") from None
    if text.split() != tokens:
        text = " ".join(map(_word, tokens))
    return utf8(text)


def _paths(paths: list[Any]) -> Source:
    for name in map(os.fsdecode, paths):
        is_special = name == "-" or name.startswith("~/") or glob.has_magic(name)
        if not is_special and not os.path.lexists(name):
            advice = "No such file or folder (a string is a path; put a single text in a list)"
            raise FileNotFoundError(errno.ENOENT, advice, name[:200])
    return Source(_core.Input(), paths)


def _ids(X: Any) -> list[bytes]:
    """The index of a pandas column, unless it just counts the rows."""
    labels = list(X.index) if hasattr(X, "iloc") else []
    return [] if labels == list(range(len(labels))) else [utf8(str(label)) for label in labels]


def _text_column(frame: Any) -> Any:
    """The only column of a DataFrame, if it holds no numbers. None for a frame of counts."""
    other = [name for name, dtype in frame.dtypes.items() if dtype.kind not in "biufc"]
    if not other or all(isinstance(value, numbers.Real) for value in frame.head(1).to_numpy().flat):
        return None
    if frame.shape[1] > 1:
        raise ValueError(
            f"X has several columns; pass the one with the text, as in X[{other[0]!r}]"
        )
    return frame.iloc[:, 0]


def _is_matrix(X: Any) -> bool:
    """Whether X is an array, and not one of texts, tokens or paths."""
    if scipy.sparse.issparse(X) or (hasattr(X, "iloc") and X.ndim == 2):
        return True
    if not hasattr(X, "__array__"):
        return False
    array = np.asarray(X)
    if array.dtype.kind == "O":
        return array.ndim == 2 and not any(isinstance(value, str) for value in array[:1].flat)
    return array.dtype.kind not in "SUT"


def _rows(X: Any) -> list[Any]:
    """Reads X once, into a list of documents. A document that is a collection becomes a list."""
    if hasattr(X, "__array__"):
        array = np.asarray(X)
        is_column = array.ndim == 2 and array.shape[1] == 1
        X = (array[:, 0] if is_column else array).tolist()
    if isinstance(X, Mapping | set | str) or not isinstance(X, Iterable):
        raise TypeError(f"X is a {type(X).__name__}, but must be {_KINDS}")
    rows = [
        list(row) if isinstance(row, Iterable) and not isinstance(row, str | bytes | list) else row
        for row in X
    ]
    if not rows:
        raise ValueError("X has no documents")
    return rows


def read(estimator: Any, X: Any, *, fitting: bool) -> Source:
    """Converts X for the extension. A matrix sets n_features_in_ in a fit, or must match it."""
    if isinstance(X, str | os.PathLike):
        return _paths([X])
    if hasattr(X, "iloc") and X.ndim == 2 and (column := _text_column(X)) is not None:
        X = column
    vocabulary = estimator.vocabulary
    if _is_matrix(X):
        return _counts(estimator, X, vocabulary, fitting)

    rows = _rows(X)
    if all(isinstance(row, os.PathLike) for row in rows):
        return _paths(rows)
    if not any(isinstance(row, list) for row in rows):
        texts = [_text(*numbered) for numbered in enumerate(rows)]
        return Source(_core.Input.of_texts(texts, False, _ids(X)))

    first = next((row[0] for row in rows if isinstance(row, list) and row), "")
    if isinstance(first, str):
        texts = [_joined(*numbered) for numbered in enumerate(rows)]
        return Source(_core.Input.of_texts(texts, True, _ids(X)), is_tokenized=True)
    if not isinstance(first, tuple | list):
        return _counts(estimator, rows, vocabulary, fitting)
    if not fitting:
        return _counts(estimator, _matrix_of_pairs(rows, estimator.n_features_in_), None, fitting)
    if vocabulary is None:
        vocabulary = getattr(X, "id2word", None) or getattr(X, "dictionary", None)
    words = None if vocabulary is None else _words_of(vocabulary)
    return _counts(estimator, _matrix_of_pairs(rows, len(words) if words else None), words, fitting)
