"""The plot of `bench/run default`: a panel for each cell, with perplexity against seconds."""

from __future__ import annotations

import re
from pathlib import Path
from typing import Any

from default_results import OURS, Results
from race_plot import panels

COLORS = {OURS: "black", "MALLET": "C3", "tomotopy": "C0", "topica": "C2", "pyrmallet": "C1"}
VARIANT_LINES = {"copy_merge": "--", "warp": "--", "cvb0": "-."}


def _color(trainer: str) -> str:
    return COLORS[re.split("[ :]", trainer)[0]]


def draw(results: Results, path: Path) -> None:
    cells = results.ours()
    figure = panels(len(cells), 2 if len(cells) <= 4 else 3)
    legend: dict[str, Any] = {}
    for axes, (cell, ours) in zip(figure.axes, cells.items(), strict=True):
        rows = [row for row in results.defaults if row.cell == cell]
        races = [race for race in results.races if race.cell == cell]
        axes.axhline(ours.perplexity, color="grey", linestyle=":", linewidth=1)
        for row in rows:
            fill = "none" if row.seeds[0].wall_seconds is None else "full"
            style = {"color": _color(row.trainer), "fillstyle": fill, "markersize": 8}
            [legend[row.trainer]] = axes.plot(row.seconds, row.perplexity, "o", **style)
        for race in races:
            [legend[f"{race.trainer}, best settings"]] = axes.plot(
                [point.seconds for point in race.points],
                [point.perplexity for point in race.points],
                marker=".",
                color=_color(race.trainer),
                linestyle=VARIANT_LINES.get(race.trainer.partition(":")[2], "-"),
                linewidth=1,
            )
        # The first points of a race are far above the rest, and would flatten the panel.
        ends = [row.perplexity for row in rows] + [race.points[-1].perplexity for race in races]
        margin = max(0.15 * (max(ends) - min(ends)), 0.01 * ours.perplexity)
        axes.set_ylim(min(ends) - margin, max(ends) + 2 * margin)
        axes.set(title=str(cell), xscale="log", xlabel="seconds", ylabel="held-out perplexity")
        times = [row.seconds for row in rows] + [race.points[-1].seconds for race in races]
        axes.set_xlim(min(times) / 3.5, max(times) * 3.5)
        axes.xaxis.set_major_formatter("{x:g}")
    columns = min(len(cells), 3) + (len(cells) > 1)
    figure.legend(legend.values(), legend, loc="outside lower center", ncols=columns, frameon=False)
    figure.set_figheight(figure.get_figheight() + 0.22 * -(-len(legend) // columns))
    figure.savefig(path, dpi=90)
