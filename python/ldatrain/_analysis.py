"""The arguments and results of a fitted model's effects and edits."""

import importlib
import importlib.util
import numbers
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

from ldatrain import _core, _tables
from ldatrain._native import logged, utf8, whole_number

_EFFECT_COLUMNS = ("topic", "term", "estimate", "low", "high", "p", "p_adjusted", "se")
_MOST_TOPICS = 2**31


def _table(columns: dict[str, list[Any]]) -> Any:
    if importlib.util.find_spec("pandas") is None:
        return columns
    return importlib.import_module("pandas").DataFrame(columns)


def table_of_numbers(tsv: str) -> Any:
    def number(cell: str) -> float | None:
        return int(cell) if cell.isdigit() else float(cell) if cell else None

    header, *rows = (line.split("\t") for line in tsv.splitlines())
    return _table({name: [number(row[i]) for row in rows] for i, name in enumerate(header)})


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


def effects(
    study: _core.Study, by: str | Iterable[str], data: Any, fixed: bool, names: Sequence[str]
) -> Any:
    wanted = [utf8(str(name)) for name in ([by] if isinstance(by, str) else by)]
    with logged():
        rows = study.effects(wanted, None if data is None else _columns_of(data), bool(fixed))
    columns: dict[str, list[Any]] = {
        name: [row[i] for row in rows] for i, name in enumerate(_EFFECT_COLUMNS)
    }
    return _table(columns | {"name": [names[row[0]] for row in rows]})


def edited(study: _core.Study, names: Any, merge: Any) -> _core.Study:
    def topic(value: object) -> int:
        return whole_number("a topic's number", value, 0, _MOST_TOPICS)

    if isinstance(names, str):
        raise TypeError("names must be a dict by topic, or a list of names")
    pairs = names.items() if hasattr(names, "items") else enumerate(() if names is None else names)
    groups = [] if merge is None else list(merge)
    if groups and isinstance(groups[0], numbers.Integral):
        groups = [groups]
    with logged():
        return study.edited(
            [(topic(number), str(name)) for number, name in pairs],
            [list(map(topic, group)) for group in groups],
        )
