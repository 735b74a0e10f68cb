"""Detects in which form the documents were passed to LDA, and checks them."""

import errno
import glob
import itertools
import numbers
import os
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import IO, Any

import numpy as np
import scipy.sparse

from ldatrain import _cells, _core, _counts, _hdf5, _tables
from ldatrain._native import is_list, utf8, word_of

_KINDS = "strings, lists of tokens, a table, a matrix of counts, bags of words, or a path"
# A string of this many words is a text, and not a token.
_WORDS_OF_A_TEXT = 4


@dataclass(frozen=True)
class Source:
    native: _core.Input
    paths: Sequence[str | os.PathLike[str]] = ()
    is_tokenized: bool = False
    file: IO[bytes] | None = None
    """A temporary file that `native` reads."""

    def set_corpus_path(self, config: _core.Config) -> None:
        if self.paths:
            config.set("X", "corpus.path", [os.fsencode(path) for path in self.paths])


def _text(row: int, document: object) -> bytes:
    if isinstance(document, str):
        return utf8(document)
    if isinstance(document, bytes):
        return utf8(document.decode())
    raise ValueError(
        f"document {row} is {document!r:.50}, but must be a string like the others; "
        "for missing texts, use fillna('') in pandas, or fill_null('') in polars or Arrow"
    )


def _joined(row: int, tokens: Any) -> bytes:
    if isinstance(tokens, str) or not isinstance(tokens, Iterable):
        raise ValueError(f"document {row} is {tokens!r:.50}, but must be a list like the others")
    try:
        text = " ".join(tokens)
    except TypeError as error:
        raise ValueError(f"document {row} must hold only strings: {error}") from None
    if text.split() != list(tokens):
        text = " ".join(map(word_of, tokens))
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


def _is_matrix(X: Any) -> bool:
    """Whether X is an array, and not one of texts, tokens or paths."""
    if scipy.sparse.issparse(X):
        return True
    if not hasattr(X, "__array__"):
        return False
    array = np.asarray(X)
    if array.dtype.kind == "O":
        return array.ndim == 2 and not any(isinstance(value, str) for value in array.flat)
    return array.dtype.kind not in "SUT"


def _row(row: Any) -> Any:
    """A document that is a collection becomes a list, unless it is a tuple or has named fields."""
    if isinstance(row, tuple):
        return row._asdict() if hasattr(row, "_asdict") else row
    return list(row) if is_list(row) and not isinstance(row, list | Mapping) else row


def _rows(X: Any) -> list[Any]:
    """Reads X once, into a list of documents."""
    if hasattr(X, "__array__"):
        array = np.asarray(X)
        is_column = array.ndim == 2 and array.shape[1] == 1
        X = (array[:, 0] if is_column else array).tolist()
    if isinstance(X, Mapping):
        raise TypeError(
            f"X is a {type(X).__name__}, but must be {_KINDS}; put one document in a list, and "
            "columns in a DataFrame"
        )
    if isinstance(X, set | str) or not isinstance(X, Iterable):
        raise TypeError(f"X is a {type(X).__name__}, but must be {_KINDS}")
    rows = list(map(_row, X))
    if not rows:
        raise ValueError("X has no documents")
    return rows


def _is_one_bag(rows: list[Any]) -> bool:
    """Whether the rows are pairs with rising ids, as gensim gives them for one document."""
    return (
        len(rows) > 2
        and all(isinstance(row, tuple) and len(row) == 2 for row in rows)
        and all(isinstance(row[0], numbers.Integral) for row in rows)
        and all(a[0] < b[0] for a, b in itertools.pairwise(rows))
    )


@dataclass(frozen=True)
class _Reader:
    estimator: Any
    fitting: bool
    vocabulary: Any
    ids: list[bytes]

    def matrix(self, X: Any) -> Source:
        return Source(_counts.of_matrix(self.estimator, X, self.vocabulary, self.fitting, self.ids))

    def bags(self, bags: list[Any]) -> Source:
        return Source(
            _counts.of_bags(self.estimator, bags, self.vocabulary, self.fitting, self.ids)
        )

    def holds_counts(self, table: _tables.Table) -> bool:
        config: _core.Config = self.estimator._config()
        return config.takes_for_counts(*table.sample())

    def table(self, table: _tables.Table) -> Source:
        if table.length == 0:
            raise ValueError("X has no documents")
        if not self.holds_counts(table):
            return Source(_core.Input.of_table(table.columns(), self.ids))
        file = table.to_file()
        return Source(_core.Input.of_file(os.fsencode(file.name)), file=file)

    def frame(self, X: Any, table: _tables.Table) -> Source:
        if table.has_only_numbers and table.length > 0:
            if table.may_number_its_documents() and self.holds_counts(table):
                return self.table(table)
            return Source(_counts.of_frame(self.estimator, X, table.names, self.fitting, self.ids))
        if len(table.names) == 1 and table.length > 0:
            # Only a named column of strings has a field worth remembering.
            (values,) = table.read(slice(0, table.length))
            if not isinstance(table.names[0], str) or any(map(is_list, values)):
                return self.rows(_rows(values))
        return self.table(table)

    def records(self, rows: list[Any]) -> Source:
        for i, row in enumerate(rows):
            if not isinstance(row, Mapping):
                raise ValueError(f"document {i} is {row!r:.50}, but must be a dict like the others")
        if all(isinstance(value, numbers.Real) for row in rows for value in row.values()):
            return self.bags([list(row.items()) for row in rows])
        return self.table(_tables.of_records(rows))

    def lists(self, rows: list[Any], least_words: int) -> Source:
        if table := _tables.of_rows(rows, least_words):
            return self.table(table)
        first = next((row[0] for row in rows if isinstance(row, list | tuple) and row), "")
        if isinstance(first, tuple | list):
            return self.bags(rows)
        if isinstance(first, str):
            if _tables.are_sentences(rows, _WORDS_OF_A_TEXT):
                raise ValueError(
                    "the documents are lists of texts, not of tokens; join each with ' '.join"
                )
            texts = [_joined(*numbered) for numbered in enumerate(rows)]
            return Source(_core.Input.of_texts(texts, True, self.ids), is_tokenized=True)
        if _is_one_bag(rows):
            raise ValueError(
                "X looks like one document's pairs of an id and a count; put it in a list, or "
                "pass a matrix as a NumPy array"
            )
        if len({len(row) for row in rows if isinstance(row, list | tuple)}) > 1:
            raise ValueError(
                "the rows of X differ in length, so they are not a matrix of counts; pass tokens "
                "as strings, or count a document's word ids with collections.Counter"
            )
        return self.matrix(rows)

    def rows(self, rows: list[Any], least_words: int = _WORDS_OF_A_TEXT) -> Source:
        if all(isinstance(row, os.PathLike) for row in rows):
            return _paths(rows)
        if any(isinstance(row, Mapping) for row in rows):
            return self.records(rows)
        if any(isinstance(row, list | tuple) for row in rows):
            return self.lists(rows, least_words)
        texts = [_text(*numbered) for numbered in enumerate(rows)]
        return Source(_core.Input.of_texts(texts, False, self.ids))


def is_bare_matrix(X: Any) -> bool:
    """Whether X is counts whose columns have no names."""
    if isinstance(X, str | os.PathLike) or _cells.is_anndata(X) or hasattr(X, "collect"):
        return False
    if isinstance(X, list | tuple):
        first = X[0] if X and isinstance(X[0], list | tuple) else ()
        return len(first) > 0 and all(map(_tables.is_number, first))
    return _tables.of_frame(X) is None and _is_matrix(X)


def read(estimator: Any, X: Any, *, fitting: bool) -> Source:
    """Converts X for the extension. A matrix sets n_features_in_ in a fit, or must match it."""
    if isinstance(X, str | os.PathLike):
        if not _hdf5.is_hdf5(X):
            return _paths([X])
        X = _hdf5.read_cells(X)
    if _cells.is_anndata(X):
        return Source(_cells.of_anndata(estimator, X, fitting))
    X = _tables.collected(X)
    vocabulary = estimator.vocabulary
    if (table := _tables.of_frame(X)) is not None:
        return _Reader(estimator, fitting, vocabulary, _ids(X)).frame(X, table)
    if vocabulary is None and not hasattr(X, "__array__"):  # a gensim corpus may know its words
        vocabulary = getattr(X, "id2word", None) or getattr(X, "dictionary", None)
    reader = _Reader(estimator, fitting, vocabulary, _ids(X))
    if _is_matrix(X):
        return reader.matrix(X)
    # An array of objects is what a DataFrame's values are, so short texts count too.
    is_frames_values = isinstance(X, np.ndarray) and X.ndim == 2 and X.dtype.kind == "O"
    return reader.rows(_rows(X), 2 if is_frames_values else _WORDS_OF_A_TEXT)
