"""The Markdown tables of `bench/run default`."""

from __future__ import annotations

from statistics import fmean, geometric_mean

from default_results import OURS, Race, Result, Results
from markdown_table import markdown_table


def _cell_row(row: Result, ours: Result) -> list[str]:
    peer = row is not ours
    return [
        f"{row.cell}: {row.trainer}",
        str(len(row.seeds)),
        str(row.threads),
        f"{row.seconds:.2f}",
        f"{row.cpu_seconds:.2f}",
        f"{row.seconds / ours.seconds:.1f}" if peer else "",
        f"{row.perplexity:.1f}",
        f"{ours.perplexity / row.perplexity - 1:+.1%}" if peer else "",
        f"{row.npmi:.3f}",
        "" if row.agreement is None else f"{row.agreement:.3f}",
    ]


def summary_row(pairs: list[tuple[Result, Result]]) -> list[str]:
    """Each pair is a peer's result and ldatrain's. A mean covers the same cells for both."""
    differences = [ours.perplexity / peer.perplexity - 1 for peer, ours in pairs]
    both = [
        (peer.agreement, ours.agreement)
        for peer, ours in pairs
        if peer.agreement is not None and ours.agreement is not None
    ]
    agreements = " / ".join(f"{fmean(side):.3f}" for side in zip(*both, strict=True))
    if 0 < len(both) < len(pairs):
        agreements += f" ({len(both)} of the cells)"
    return [
        pairs[0][0].trainer,
        str(len(pairs)),
        f"{geometric_mean(peer.seconds / ours.seconds for peer, ours in pairs):.1f}",
        f"{fmean(differences):+.2%}",
        f"{max(differences):+.2%}",
        " / ".join(f"{fmean(row.npmi for row in side):.3f}" for side in zip(*pairs, strict=True)),
        agreements,
    ]


def _race_row(race: Race) -> list[str]:
    last = race.points[-1]
    best = min(point.perplexity for point in race.points)
    return [
        f"{race.cell}: {race.trainer}",
        "yes" if best <= race.our_perplexity else "no",
        str(last.sweeps),
        f"{last.seconds:.2f}",
        f"{last.seconds / race.our_seconds:.1f}",
        f"{best:.1f}",
        f"{race.our_perplexity:.1f}",
    ]


def tables(results: Results) -> str:
    ours = results.ours()
    header = ["default run", "seeds", "threads", "seconds", "CPU seconds", "x ldatrain"]
    header += ["perplexity", "ldatrain's differs by", "NPMI", "agreement"]
    parts = [markdown_table(header, (_cell_row(row, ours[row.cell]) for row in results.defaults))]

    by_peer: dict[str, list[tuple[Result, Result]]] = {}
    for row in results.defaults:
        if row.trainer != OURS:
            by_peer.setdefault(row.trainer, []).append((row, ours[row.cell]))
    if by_peer:
        header = ["peer", "cells", "x ldatrain, geometric mean", "ldatrain's perplexity, mean"]
        header += ["worst", "NPMI, peer / ldatrain", "agreement, peer / ldatrain"]
        parts.append(markdown_table(header, map(summary_row, by_peer.values())))
    if results.races:
        header = ["best settings", "reached ldatrain's perplexity", "sweeps", "training seconds"]
        header += ["x ldatrain", "best perplexity", "ldatrain's"]
        parts.append(markdown_table(header, map(_race_row, results.races)))
    sources = (f"- {row.trainer} {row.version}: {row.processor}" for row in results.defaults)
    return "\n\n".join([*parts, "\n".join(dict.fromkeys(sources))]) + "\n"
