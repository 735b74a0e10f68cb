"""Turns a run of aliasbench into the tables and plots of "Weighted Random Sampling on GPUs"."""

import argparse
import json
import statistics
from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from pathlib import Path

from matplotlib.colors import ListedColormap
from matplotlib.figure import Figure
from matplotlib.patches import Patch

from markdown_table import markdown_table

DEFAULT_DRAWS = 10**7
SAMPLERS = ["baseline", "sectioned", "limited", "shared"]
COLOURS = ["#9aa0a6", "#1f77b4", "#e8710a", "#2e8b57"]


@dataclass(frozen=True)
class Result:
    job: str
    method: str
    device: str
    distribution: str
    size: int
    draws: int
    axes: tuple[str, ...]  # the others, without "transfers:no"
    rate: float  # items a second
    joules: float | None  # for each item

    @property
    def label(self) -> str:
        return " ".join([self.device, self.method, *self.axes])


def read_results(run: Path) -> tuple[dict[str, str], list[Result]]:
    """The run's context, and the median of each benchmark's repetitions."""
    data = json.loads(run.read_text())
    repetitions = defaultdict(list)
    for entry in data["benchmarks"]:
        if entry["run_type"] == "iteration" and "items_per_second" in entry:
            repetitions[entry["run_name"]].append(entry)
    results = []
    for name, entries in repetitions.items():
        job, method, device, distribution, size, *rest = name.split("/")
        axes = dict(axis.split(":") for axis in rest if ":" in axis)
        draws = int(axes.pop("draws", DEFAULT_DRAWS))
        others = tuple(f"{key}:{value}" for key, value in axes.items() if value != "no")
        energy = [entry["joules_per_item"] for entry in entries if "joules_per_item" in entry]
        rate = statistics.median(entry["items_per_second"] for entry in entries)
        joules = statistics.median(energy) if energy else None
        results.append(
            Result(job, method, device, distribution, int(size), draws, others, rate, joules)
        )
    return data["context"], results


def by_size(results: Sequence[Result], cell: Callable[[Result], str]) -> str:
    """A row for each variant, and a column for each N."""
    sizes = sorted({result.size for result in results})
    rows: dict[str, dict[int, str]] = defaultdict(dict)
    for result in results:
        rows[result.label][result.size] = cell(result)
    return markdown_table(
        ["", *(f"N={size:,}" for size in sizes)],
        [[label, *(cells.get(size, "") for size in sizes)] for label, cells in rows.items()],
    )


def tables(results: Sequence[Result]) -> Iterable[tuple[str, str]]:
    """Titles and tables for the results of one distribution."""
    bases = {(r.job, r.size, r.label): r.rate for r in results if r.draws == DEFAULT_DRAWS}

    def times(base: str) -> Callable[[Result], str]:
        def cell(result: Result) -> str:
            rate = bases.get((result.job, result.size, base))
            return f"{result.rate / rate:.1f}" if rate else ""

        return cell

    builds = [r for r in results if r.job == "build"]
    samples = [r for r in results if r.job == "sample" and r.draws == DEFAULT_DRAWS]
    if builds:
        yield "Construction, ms", by_size(builds, lambda r: f"{1e3 * r.size / r.rate:.3f}")
        yield "Construction, speed beside CPU PSA", by_size(builds, times("cpu psa"))
        yield "Construction, speed beside GSL", by_size(builds, times("cpu gsl"))
    if samples:
        yield "Sampling, 10^9 draws a second", by_size(samples, lambda r: f"{r.rate / 1e9:.3f}")
        yield "Sampling, speed beside GSL", by_size(samples, times("cpu gsl"))
    for title, part in [("Construction, J per 10^9 items", builds), ("J per 10^9 draws", samples)]:
        if measured := [r for r in part if r.joules]:
            yield title, by_size(measured, lambda r: f"{1e9 * (r.joules or 0):.1f}")


def plot_builds(results: Sequence[Result]) -> Figure | None:
    builds = [r for r in results if r.job == "build" and not r.method.startswith("batch")]
    if not builds:
        return None
    size = min({r.size for r in builds}, key=lambda n: abs(n - 10**7))
    builds = [r for r in builds if r.size == size and "transfers:yes" not in r.axes]
    figure = Figure(figsize=(9, 1.2 + 0.3 * len(builds)), layout="constrained")
    axes = figure.subplots()
    bars = axes.barh([r.label for r in builds], [1e3 * size / r.rate for r in builds])
    axes.bar_label(bars, fmt="%.3g", padding=3)
    axes.invert_yaxis()
    axes.set(xlabel="ms", title=f"Construction, N={size:,}")
    return figure


def plot_throughput(samples: Sequence[Result]) -> Figure:
    sizes = sorted(sorted({r.size for r in samples}, key=lambda n: abs(n - 6 * 10**6))[:2])
    figure = Figure(figsize=(5 * len(sizes), 4), layout="constrained")
    for axes, size in zip(figure.subplots(1, len(sizes), squeeze=False)[0], sizes, strict=True):
        for method, colour in zip(SAMPLERS, COLOURS, strict=True):
            line = sorted(
                (r.draws, r.rate) for r in samples if (r.method, r.size) == (method, size)
            )
            if line:
                rates = [rate / 1e9 for _, rate in line]
                axes.plot([draws for draws, _ in line], rates, "o-", color=colour, label=method)
        axes.set(xscale="log", xlabel="draws", ylabel="10^9 a second", title=f"N={size:,}")
        axes.legend()
    return figure


def best_samplers(samples: Sequence[Result]) -> dict[tuple[int, int], Result]:
    """The fastest for each table size and number of draws."""
    return {(r.size, r.draws): r for r in sorted(samples, key=lambda r: r.rate)}


def plot_best(samples: Sequence[Result]) -> Figure:
    best = best_samplers(samples)
    sizes = sorted({size for size, _ in best})
    counts = sorted({draws for _, draws in best})
    grid = [[float("nan")] * len(counts) for _ in sizes]
    figure = Figure(figsize=(8, 5), layout="constrained")
    axes = figure.subplots()
    for (size, draws), result in best.items():
        y, x = sizes.index(size), counts.index(draws)
        grid[y][x] = SAMPLERS.index(result.method)
        axes.text(x, y, f"{result.rate / 1e9:.2f}", ha="center", va="center", color="white")
    axes.imshow(grid, ListedColormap(COLOURS), vmin=0, vmax=3, origin="lower", aspect="auto")
    axes.set_xticks(range(len(counts)), [f"{count:,}" for count in counts])
    axes.set_yticks(range(len(sizes)), [f"{size:,}" for size in sizes])
    axes.set(xlabel="draws", ylabel="N", title="The fastest sampler, and its 10^9 draws a second")
    used = {result.method for result in samples}
    keys = [Patch(color=c, label=m) for m, c in zip(SAMPLERS, COLOURS, strict=True) if m in used]
    axes.legend(handles=keys, loc="upper left", bbox_to_anchor=(1, 1))
    return figure


def plots(results: Sequence[Result]) -> Iterable[tuple[str, Figure]]:
    if figure := plot_builds(results):
        yield "construction", figure
    samplers = [r for r in results if r.job == "sample" and r.method in SAMPLERS and not r.axes]
    for device in sorted({r.device for r in samplers}):
        samples = [r for r in samplers if r.device == device]
        yield f"throughput-{device}", plot_throughput(samples)
        yield f"best-sampler-{device}", plot_best(samples)


def write_report(run: Path, folder: Path) -> Path:
    context, results = read_results(run)
    if not results:
        raise SystemExit(f"{run} has no results; check aliasbench's filter")
    folder.mkdir(parents=True, exist_ok=True)
    parts = [
        "# aliasbench",
        f"CPU: {context['cpu_model']}, {context['cpu_threads']} threads, {context['cpu_simd']}. "
        f"GPU: {context['gpu']}.",
    ]
    for distribution in dict.fromkeys(result.distribution for result in results):
        parts.append(f"## Weights: {distribution}")
        own = [result for result in results if result.distribution == distribution]
        parts += [f"### {title}\n\n{table}" for title, table in tables(own)]
        for name, figure in plots(own):
            figure.savefig(folder / f"{distribution}-{name}.png", dpi=110)
            parts.append(f"![{name}]({distribution}-{name}.png)")
    report = folder / "alias.md"
    report.write_text("\n\n".join(parts) + "\n")
    return report


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("run", type=Path, help="the file of aliasbench --benchmark_out")
    parser.add_argument("folder", type=Path, help="for alias.md and its plots")
    arguments = parser.parse_args()
    print(write_report(arguments.run, arguments.folder))


if __name__ == "__main__":
    main()
