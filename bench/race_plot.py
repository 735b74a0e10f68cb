"""The plot of time to quality: a panel for each race, with likelihood against training seconds."""

from __future__ import annotations

import importlib
from dataclasses import dataclass
from pathlib import Path

from trainers import Point


@dataclass(frozen=True)
class Race:
    title: str
    target: float
    curves: dict[str, list[Point]]


def draw(races: list[Race], path: Path) -> None:
    columns = min(len(races), 2)
    rows = -(-len(races) // columns)
    figure = importlib.import_module("matplotlib.figure").Figure(
        (5 * columns, 3.2 * rows), layout="constrained"
    )
    names = list(dict.fromkeys(name for race in races for name in race.curves))
    for number, race in enumerate(races, 1):
        axes = figure.add_subplot(rows, columns, number)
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
        axes.spines[["top", "right"]].set_visible(False)
    figure.legend(
        *figure.axes[0].get_legend_handles_labels(),
        loc="outside lower center",
        ncols=6,
        frameon=False,
    )
    figure.savefig(path, dpi=90)
