"""Writes the tables and the plot of `bench/run default`, beside a file of its saved results."""

from __future__ import annotations

import argparse
from pathlib import Path

import default_plot
from default_results import Cell, Results
from default_tables import tables


def report(results: Results, path: Path) -> None:
    """Writes `path` with the suffixes .md and .png, and prints the tables."""
    text = tables(results)
    print(text, end="")
    path.with_suffix(".md").write_text(text, encoding="utf-8")
    default_plot.draw(results, path.with_suffix(".png"))


def main() -> None:
    flags = argparse.ArgumentParser(description=__doc__)
    flags.add_argument("results", type=Path)
    flags.add_argument("--names", nargs="+", help="only these corpora")
    flags.add_argument("--topics", nargs="+", type=int, help="only these numbers of topics")
    args = flags.parse_args()

    def wanted(cell: Cell) -> bool:
        named = args.names is None or cell.corpus in args.names
        return named and (args.topics is None or cell.topics in args.topics)

    results = Results.read(args.results).comparable(wanted, stored=True)
    if not results.defaults:
        flags.error(f"{args.results} has no results for these cells")
    report(results, args.results)


if __name__ == "__main__":
    main()
