"""Gives the tables of pandas, polars, Arrow and NumPy one form, and imports only the last."""

import csv
import datetime
import io
import itertools
import json
import numbers
import re
import tempfile
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import IO, Any

import numpy as np

from ldatrain._core import ColumnType
from ldatrain._native import utf8, word_of

Column = tuple[bytes, list[bytes], ColumnType, list[bytes]]
"""A name, the cells, the type, and a category's levels."""
_Type = tuple[ColumnType, list[Any]]
_UNTYPED: _Type = (ColumnType.unknown, [])

_SAMPLE_ROWS = 200
_ENOUGH_ROWS = 10
_ID_NAME = re.compile(r"|unnamed: 0|index|id|doc(ument)?_?(id)?")
_COUNT_NAMES = ("n", "count", "freq", "frequency")
_DEEPEST = 8
# A column of dicts with more keys than this holds data, such as word counts, and not fields.
_MOST_NESTED_FIELDS = 100


def _is_missing(value: Any) -> bool:
    if isinstance(value, float | np.floating):
        return bool(np.isnan(value))
    return value is None or type(value).__name__ in ("NAType", "NaTType")


def names_ids(name: str) -> bool:
    return bool(_ID_NAME.fullmatch(name.lower()))


def is_number(value: Any) -> bool:
    return isinstance(value, numbers.Real) and not _is_missing(value)


def _cell(value: Any) -> str:
    """What a CSV file would hold."""
    if isinstance(value, str):
        return value
    if _is_missing(value):
        return ""
    if isinstance(value, bytes):
        return value.decode(errors="replace")
    if isinstance(value, float | np.floating) and float(value).is_integer():
        return str(int(value))  # one missing value turns a column of years into floats
    if isinstance(value, datetime.datetime):
        return value.isoformat().removesuffix("T00:00:00")
    if isinstance(value, set | frozenset):
        value = sorted(value, key=str)
    if isinstance(value, list | tuple) or (isinstance(value, np.ndarray) and value.ndim > 0):
        are_tokens = all(isinstance(item, str) for item in value)
        return json.dumps(list(map(word_of, value)), ensure_ascii=False) if are_tokens else ""
    return str(value)


def _keys(records: Sequence[Any]) -> list[Any]:
    return list({key: None for row in records if isinstance(row, Mapping) for key in row})


def _values(records: Sequence[Any], key: Any) -> list[Any]:
    return [row.get(key) if isinstance(row, Mapping) else None for row in records]


def _flattened(name: str, values: list[Any], depth: int = 0) -> Iterator[tuple[str, list[bytes]]]:
    """Nested fields get dotted names, as in a JSON file."""
    if not isinstance(next((value for value in values if not _is_missing(value)), None), Mapping):
        yield name, [utf8(_cell(value)) for value in values]
    elif depth < _DEEPEST and len(keys := _keys(values)) <= _MOST_NESTED_FIELDS:
        for key in keys:
            yield from _flattened(f"{name}.{key}", _values(values, key), depth + 1)


@dataclass(frozen=True)
class Table:
    names: list[Any]
    length: int
    read: Callable[[slice], list[list[Any]]]
    """The values of each column in a range of rows."""
    has_only_numbers: bool = False
    type_of: Callable[[int], _Type] = lambda _: _UNTYPED
    """What the table's library knows of a column, by its place."""

    def columns(self) -> list[Column]:
        found = []
        for i, values in enumerate(self.read(slice(0, self.length))):
            kind, levels = self.type_of(i)
            labels = [utf8(_cell(level)) for level in levels]
            for name, cells in _flattened(str(self.names[i]), values):
                found.append((utf8(name), cells, kind, labels))
        return found

    def may_number_its_documents(self) -> bool:
        """Whether a table of numbers may hold ids too: as its first column, or in long layout."""
        names = [str(name).lower() for name in self.names]
        if len(names) == 3 and names[2] in _COUNT_NAMES:
            return True
        if not names or not names_ids(names[0]) or self.length < _ENOUGH_ROWS:
            return False
        first = self.read(slice(_ENOUGH_ROWS))[0]
        return len(set(first)) == len(first)

    def _csv(self, start: int) -> bytes:
        """Some rows from `start` on, after the header if they are the first."""
        rows = zip(*self.read(slice(start, start + _SAMPLE_ROWS)), strict=True)
        text = io.StringIO()
        csv.writer(text, lineterminator="\n").writerows(
            map(_cell, row) for row in itertools.chain([self.names] if start == 0 else [], rows)
        )
        return utf8(text.getvalue())

    def sample(self) -> tuple[bytes, bool]:
        """The start of the table as a CSV file, and whether that is all of it."""
        return self._csv(0), self.length <= _SAMPLE_ROWS

    def to_file(self) -> IO[bytes]:
        """A CSV file, which is deleted when it is closed."""
        file = tempfile.NamedTemporaryFile(prefix="X-", suffix=".csv")  # noqa: SIM115
        file.writelines(map(self._csv, range(0, self.length, _SAMPLE_ROWS)))
        file.flush()
        return file


def _frame(
    names: list[Any],
    length: int,
    read: Callable[[slice], list[list[Any]]],
    type_of: Callable[[int], _Type],
) -> Table:
    first_row = itertools.chain.from_iterable(read(slice(0, 1)))
    return Table(names, length, read, all(map(is_number, first_row)), type_of)


def _pandas_type(dtype: Any) -> _Type:
    if hasattr(dtype, "categories"):
        return ColumnType.category, list(dtype.categories)
    if dtype.kind in "iuf":
        return ColumnType.number, []
    return (ColumnType.date, []) if dtype.kind == "M" else _UNTYPED


def _polars_type(column: Any) -> _Type:
    dtype, name = column.dtype, type(column.dtype).__name__
    if name in ("Enum", "Categorical"):  # only the first has an order of its own
        return ColumnType.category, list(dtype.categories) if name == "Enum" else []
    if dtype.is_numeric():
        return ColumnType.number, []
    return (ColumnType.date, []) if name in ("Date", "Datetime") else _UNTYPED


def _arrow_type(column: Any) -> _Type:
    name = str(column.type)
    if name.startswith("dictionary"):
        chunks = column.chunks if hasattr(column, "chunks") else [column]
        levels = (level for chunk in chunks for level in chunk.dictionary.to_pylist())
        return ColumnType.category, list(dict.fromkeys(levels))
    if name.startswith(("int", "uint", "float", "double", "decimal")):
        return ColumnType.number, []
    return (ColumnType.date, []) if name.startswith(("date", "timestamp")) else _UNTYPED


def _of_pandas(frame: Any) -> Table:
    def read(rows: slice) -> list[list[Any]]:
        return [column.tolist() for _, column in frame.iloc[rows].items()]

    def type_of(place: int) -> _Type:
        return _pandas_type(frame.iloc[:, place].dtype)

    if all(dtype.kind in "biufc" for dtype in frame.dtypes):
        return Table(list(frame.columns), len(frame), read, True, type_of)
    table = _frame(list(frame.columns), len(frame), read, type_of)
    # A named index, such as one of dates, describes the documents too.
    levels = [name for name in frame.index.names if name is not None and name not in frame.columns]
    if levels and not table.has_only_numbers and len(table.names) > 1:
        return _of_pandas(frame.reset_index(levels))
    return table


def _is_from(X: Any, library: str) -> bool:
    return any(kind.__module__.partition(".")[0] == library for kind in type(X).__mro__)


def collected(X: Any) -> Any:
    """The rows of a polars LazyFrame or an Arrow stream. Anything else stays as it is."""
    if _is_from(X, "polars") and hasattr(X, "collect"):
        return X.collect()
    return X.read_all() if _is_from(X, "pyarrow") and hasattr(X, "read_all") else X


def of_frame(X: Any) -> Table | None:
    """None if X is not a table with named columns."""
    if hasattr(X, "iloc") and X.ndim == 2:
        return _of_pandas(X)
    if _is_from(X, "polars") and hasattr(X, "get_columns"):
        return _frame(
            X.columns,
            len(X),
            lambda rows: [c.to_list() for c in X[rows].get_columns()],
            lambda place: _polars_type(X.to_series(place)),
        )
    if _is_from(X, "pyarrow") and hasattr(X, "column_names"):
        return _frame(
            X.column_names,
            len(X),
            lambda rows: [c.to_pylist() for c in X[rows].columns],
            lambda place: _arrow_type(X.column(place)),
        )
    if isinstance(X, np.ndarray) and X.dtype.names:
        names = list(X.dtype.names)
        return Table(names, len(X), lambda rows: [X[name][rows].tolist() for name in names])
    return None


def of_records(records: list[Any]) -> Table:
    names = _keys(records)
    return Table(names, len(records), lambda rows: [_values(records[rows], key) for key in names])


def _is_mostly_text(cells: Sequence[Any], least_words: int) -> bool:
    texts = [cell for cell in cells if isinstance(cell, str) and cell]
    long = sum(len(text.split(maxsplit=least_words)) >= least_words for text in texts)
    return long > len(texts) / 2


def of_rows(rows: list[Any], least_words: int) -> Table | None:
    """Rows of one width with a column of text, and not of tokens. The columns go by number."""
    if not all(isinstance(row, list | tuple) and len(row) == len(rows[0]) for row in rows):
        return None

    def read(part: slice) -> list[list[Any]]:
        return [list(column) for column in zip(*rows[part], strict=True)]

    if not any(_is_mostly_text(column, least_words) for column in read(slice(_SAMPLE_ROWS))):
        return None
    return Table(list(range(1, len(rows[0]) + 1)), len(rows), read)


def are_sentences(rows: list[Any], least_words: int) -> bool:
    """Whether the documents are lists of texts, and not of tokens."""
    lists = (row[:_SAMPLE_ROWS] for row in rows[:_SAMPLE_ROWS] if isinstance(row, list | tuple))
    return _is_mostly_text(list(itertools.chain.from_iterable(lists)), least_words)
