"""The plot of time to quality: a panel for each race, with likelihood against training seconds."""

from __future__ import annotations

import importlib
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from trainers import Point


@dataclass(frozen=True)
class Race:
    title: str
    target: float
    curves: dict[str, list[Point]]


def panels(count: int, columns: int) -> Any:
    """A figure with `count` empty axes, in rows of at most `columns`."""
    columns = min(count, columns)
    rows = -(-count // columns)
    figure = importlib.import_module("matplotlib.figure").Figure(
        (5 * columns, 3.2 * rows), layout="constrained"
    )
    for number in range(1, count + 1):
        figure.add_subplot(rows, columns, number).spines[["top", "right"]].set_visible(False)
    return figure


def draw(races: list[Race], path: Path) -> None:
    figure = panels(len(races), 2)
    names = list(dict.fromkeys(name for race in races for name in race.curves))
    for axes, race in zip(figure.axes, races, strict=True):
        for name, points in race.curves.items():
            style = (
                {"marker": "o", "color": "black"}
                if name == "ldatrain"
                else {"marker": ".", "color": f"C{names.index(name)}"}
            )
            axes.plot([p.seconds for p in points], [p.loglik for p in points], label=name, **style)
        axes.axhline(race.target, color="grey", linestyle="--", linewidth=1, label="target")
        ends = [points[-1].loglik for points in race.curves.values()]
        axes.set_ylim(min(*ends, race.target - 0.4) - 0.1, race.target + 0.08)
        axes.set(
            title=race.title, xscale="log", xlabel="training seconds", ylabel="log p(w, z) / N"
        )
    figure.legend(
        *figure.axes[0].get_legend_handles_labels(),
        loc="outside lower center",
        ncols=6,
        frameon=False,
    )
    figure.savefig(path, dpi=90)
