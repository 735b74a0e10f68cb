"""The seconds and memory of ldatrain-mallet on generated cells of 10,000 tokens, at K=30."""

from __future__ import annotations

import argparse
import tempfile
from pathlib import Path

import numpy as np

import options
from corpora import BIN
from mallet_commands import import_and_train
from single_cell import pycistopic_settings

TOPICS = 30
REGIONS = 100_000
TOKENS_PER_CELL = 10_000


def write_cells(path: Path, cells: int) -> None:
    """From LDA itself. Each region is a number of six digits, so that NumPy can write the lines."""
    random = np.random.default_rng(1)
    popularity = random.gamma(0.7, size=REGIONS)
    weights = popularity * random.gamma(0.3, size=(TOPICS, REGIONS))
    pools = [
        random.choice(REGIONS, 1_000_000, p=row / row.sum()).astype(np.int32) for row in weights
    ]
    spellings = np.array([b"%d " % (100_000 + region) for region in range(REGIONS)])
    with path.open("wb") as file:
        for cell in range(cells):
            counts = random.multinomial(TOKENS_PER_CELL, random.dirichlet([0.2] * TOPICS))
            starts = random.integers(len(pools[0]) - TOKENS_PER_CELL, size=TOPICS)
            draws = [pool[i : i + n] for pool, i, n in zip(pools, starts, counts, strict=True)]
            file.write(b"%d\t0\t%s\n" % (cell, spellings[np.sort(np.concatenate(draws))].tobytes()))


def main() -> None:
    flags = argparse.ArgumentParser(description=__doc__)
    flags.add_argument("--cells", nargs="+", type=int, default=[5_000, 50_000])
    flags.add_argument("--iterations", type=int, default=150)
    flags.add_argument("--threads", type=int, default=2)
    flags.add_argument("--work", type=Path, default=BIN.parent, help="needs 20 bytes a token")
    args = flags.parse_args()
    print(options.processor())
    options.print_header("cells", "tokens", "seconds", "ns a token", "GB")
    for cells in args.cells:
        with tempfile.TemporaryDirectory(dir=args.work) as folder:
            text, tokens = Path(folder) / "cells.txt", cells * TOKENS_PER_CELL
            write_cells(text, cells)
            settings = pycistopic_settings(TOPICS, args.iterations, args.threads)
            seconds, megabytes, _ = import_and_train(
                BIN / "ldatrain-mallet", text, Path(folder), settings
            )
        options.print_row(
            f"{cells:,}",
            f"{tokens:,}",
            f"{seconds:.0f}",
            f"{1e9 * seconds / tokens:.0f}",
            f"{megabytes / 1000:.2f}",
        )


if __name__ == "__main__":
    main()
