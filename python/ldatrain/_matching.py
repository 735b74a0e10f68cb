"""Pairs the rows of a table of metadata with a model's documents."""

from collections.abc import Mapping, Sequence
from typing import Any

from ldatrain import _tables
from ldatrain._native import utf8


def _columns_of(data: Any) -> list[_tables.Column]:
    if isinstance(data, Mapping):
        if len({len(values) for values in data.values()}) > 1:
            raise ValueError("the columns of data differ in length")
        rows = zip(*data.values(), strict=True)
        return _tables.of_records([dict(zip(data, row, strict=True)) for row in rows]).columns()
    if (table := _tables.of_frame(_tables.collected(data))) is None:
        raise TypeError(
            f"data is a {type(data).__name__}, but must be a table or a dict of columns"
        )
    return table.columns()


def _places(ids: Sequence[bytes], labels: Sequence[bytes]) -> Sequence[int] | None:
    """Each id's row, or None unless each has exactly one."""
    if labels == ids:
        return range(len(ids))
    rows = {label: row for row, label in enumerate(labels)}
    if len(rows) < len(labels) or len(set(ids)) < len(ids) or not rows.keys() >= set(ids):
        return None
    return [rows[label] for label in ids]


def _rows_of_documents(
    ids: list[bytes], columns: list[_tables.Column], index: list[bytes]
) -> Sequence[int] | None:
    """None if nothing says more than the order of the rows."""

    def counting(start: int, size: int) -> list[bytes]:
        return [b"%d" % number for number in range(start, start + size)]

    named = [cells for name, cells, *_ in columns if _tables.names_ids(name.decode())]
    # Documents without ids are numbered from 1, and the table that they came from is from 0.
    if ids == counting(1, len(ids)) and not any(_places(ids, cells) for cells in named):
        return _places(counting(0, len(ids)), index) if len(index) == len(ids) else None
    others = [cells for _, cells, *_ in columns]
    for labels in (*named, index, *others):
        if places := _places(ids, labels):
            return places
    if not named and index == counting(0, len(index)):
        return None
    labels = named[0] if named else index
    known = set(labels)
    absent = [label for label in ids if label not in known]
    cause = f"it lacks {len(absent)}, such as {absent[0].decode()!r}" if absent else "some repeat"
    raise ValueError(
        f"the ids of data do not match the documents': {cause}; give each document one row, with "
        "its id in a column 'id' or in the index"
    )


def matched_columns(data: Any, ids: list[str]) -> list[_tables.Column]:
    """The columns of `data`, with a cell for each of the documents that have these ids."""
    columns = _columns_of(data)
    index = [utf8(str(label)) for label in data.index] if hasattr(data, "iloc") else []
    rows = _rows_of_documents(list(map(utf8, ids)), columns, index)
    if rows is None:
        return columns
    return [
        (name, [cells[row] for row in rows], kind, levels) for name, cells, kind, levels in columns
    ]
