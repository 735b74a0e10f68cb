"""Figures for a paper, through matplotlib. `labels` has the topics to show, by their numbers."""

import collections
import contextlib
import importlib
import math
from collections.abc import Iterator
from typing import Any

import numpy as np

from ldatrain._analysis import Columns

_FIGURES = ("topic", "estimate", "low", "high", "name")
_PANELS_ACROSS = 4
_DASHES = ("-", "--", ":", "-.")


@contextlib.contextmanager
def _figure(width: float, height: float) -> Iterator[Any]:
    try:
        pyplot = importlib.import_module("matplotlib.pyplot")
    except ImportError:
        raise ImportError("figures need matplotlib; run: pip install matplotlib") from None
    # Users' text is not markup, though it may have dollar signs.
    style = {"text.parse_math": False, "text.usetex": False}
    with pyplot.rc_context(style | {"axes.spines.top": False, "axes.spines.right": False}):
        yield pyplot.figure(figsize=(width, height), layout="constrained")


def coefficients(effects: Columns, term: str | None, labels: dict[int, str]) -> Any:
    terms = list(dict.fromkeys(effects["term"]))
    term = terms[0] if term is None else term
    if term not in terms:
        raise ValueError(f"there is no term {term!r}; the terms are {terms}")
    names = ("estimate", "low", "high", "p_adjusted", "topic")
    cells = zip(effects["term"], *(effects[name] for name in names), strict=True)
    rows = sorted(row for own, *row in cells if own == term and row[-1] in labels)
    with _figure(7, 1.4 + 0.25 * len(rows)) as figure:
        axes = figure.subplots()
        axes.axvline(0, color="0.6", linewidth=1)
        for y, (estimate, low, high, p, _) in enumerate(rows):
            axes.plot([low, high], [y, y], color="C0")
            axes.plot(estimate, y, "o", color="C0", markerfacecolor="C0" if p < 0.05 else "white")
        axes.set_yticks(range(len(rows)), [labels[row[-1]] for row in rows])
        axes.set_title(f"Effect of {term}")
        axes.set_xlabel("Change in proportion, with 95% interval\n(filled: adjusted p below 0.05)")
        axes.set_ylabel("Topic")
    return figure


def _curves(predictions: Columns) -> tuple[str, dict[int, dict[str, list[int]]]]:
    """The variable along which they run, and each topic's rows by group."""
    variables = [name for name in predictions if name not in _FIGURES]
    scales = [name for name in variables if not isinstance(predictions[name][0], str)]
    if not scales:
        raise ValueError("a trend needs a number or a date; for groups alone, use plot_effects")
    along = max(scales, key=lambda name: len(set(predictions[name])))
    curves: dict[int, dict[str, list[int]]] = collections.defaultdict(dict)
    for row, topic in enumerate(predictions["topic"]):
        group = ", ".join(f"{name}={predictions[name][row]}" for name in variables if name != along)
        curves[topic].setdefault(group, []).append(row)
    return along, curves


def trends(predictions: Columns, labels: dict[int, str], overlay: bool) -> Any:
    along, curves = _curves(predictions)
    is_date = not isinstance(predictions[along][0], float)
    panels = 1 if overlay else len(labels)
    across = min(math.ceil(math.sqrt(panels)), _PANELS_ACROSS)
    down = math.ceil(panels / across)
    with _figure(max(8, 3 * across), 4.5 if overlay else 1.2 + 2.1 * down) as figure:
        legend = {}
        for i, (topic, label) in enumerate(labels.items()):
            if i == 0 or not overlay:
                axes = figure.add_subplot(down, across, i + 1)
                axes.set_title("" if overlay else label, fontsize="medium")
                axes.tick_params("x", labelrotation=30 if is_date else 0)
            for j, (group, rows) in enumerate(curves[topic].items()):
                x, y, low, high = (
                    [predictions[name][row] for row in rows]
                    for name in (along, "estimate", "low", "high")
                )
                color = f"C{i if overlay else j}"
                dashes = _DASHES[j % len(_DASHES)] if overlay else "-"
                name = ", ".join(filter(None, [label if overlay else "", group]))
                (legend[name],) = axes.plot(x, y, color=color, linestyle=dashes)
                axes.fill_between(x, low, high, color=color, alpha=0.18, linewidth=0)
        for axes in figure.axes:
            axes.set_ylim(bottom=0)
        if "" not in legend:
            shown = figure.legend(legend.values(), ["-"] * len(legend), loc="outside right center")
            # matplotlib would drop a label that starts with an underscore.
            for text, name in zip(shown.get_texts(), legend, strict=True):
                text.set_text(name)
        figure.suptitle(f"Topics by {along}, with 95% intervals")
        figure.supxlabel(along)
        figure.supylabel("Expected proportion")
    return figure


def correlations(pairs: Columns, labels: dict[int, str]) -> Any:
    places = {topic: place for place, topic in enumerate(labels)}
    matrix = np.full((len(places), len(places)), np.nan)
    for a, b, value in zip(pairs["topic"], pairs["other"], pairs["correlation"], strict=True):
        if a in places and b in places:
            matrix[places[a], places[b]] = matrix[places[b], places[a]] = value
    most = max(np.abs(np.nan_to_num(matrix)).max(), 0.1)
    with _figure(4.5 + 0.22 * len(places), 2 + 0.22 * len(places)) as figure:
        axes = figure.subplots()
        image = axes.imshow(matrix, cmap="RdBu", vmin=-most, vmax=most, aspect="auto")
        axes.set_xticks(range(len(places)), list(map(str, labels)), fontsize="small")
        axes.set_yticks(range(len(places)), list(labels.values()))
        axes.set(title="Correlations of the topics", xlabel="Topic", ylabel="Topic")
        figure.colorbar(image, shrink=0.7, label="Correlation, allowing for the sum of one")
    return figure
