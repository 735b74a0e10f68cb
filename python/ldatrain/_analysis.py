"""The arguments of a fitted model's edits, and its tables of results."""

import importlib
import importlib.util
import numbers
from typing import Any

import numpy as np

from ldatrain import _core
from ldatrain._native import logged, whole_number

Columns = dict[str, list[Any]]

_MOST_TOPICS = 2**31
# A document of this many tokens counts half, or the shortest would always be the best.
_SHORT_DOCUMENT = 25


def columns(native: tuple[list[str], list[list[Any]]]) -> Columns:
    header, rows = native
    return {name: [row[i] for row in rows] for i, name in enumerate(header)}


def table(cells: Columns) -> Any:
    if importlib.util.find_spec("pandas") is None:
        return cells
    return importlib.import_module("pandas").DataFrame(cells)


def table_of_numbers(tsv: str) -> Any:
    def number(cell: str) -> float | None:
        return int(cell) if cell.isdigit() else float(cell) if cell else None

    header, *rows = (line.split("\t") for line in tsv.splitlines())
    return table({name: [number(row[i]) for row in rows] for i, name in enumerate(header)})


def best_texts(study: _core.Study, count: int) -> list[list[str]]:
    """For each topic, the starts of its `count` best documents, with no text twice."""
    excerpts = study.excerpts
    topics = len(study.alpha)
    if not any(excerpts):
        return [[] for _ in range(topics)]
    lengths = np.array(study.lengths)
    scores = study.shares().reshape(-1, topics) * (lengths / (lengths + _SHORT_DOCUMENT))[:, None]
    ranked = (
        dict.fromkeys(excerpts[d] for d in np.argsort(-row)[: 20 * count]) for row in scores.T
    )
    return [[text for text in texts if text][:count] for texts in ranked]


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
