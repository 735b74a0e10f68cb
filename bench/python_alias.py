"""Times ldatrain.AliasTable beside numpy.random.Generator.choice: building, and then drawing."""

from __future__ import annotations

import argparse
import functools
import statistics
import timeit
from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray

import ldatrain
import options


def build_and_draw(shares: NDArray[np.float64], samples: int, threads: int) -> None:
    ldatrain.AliasTable(shares, n_jobs=threads).sample(samples, seed=1)


def median_seconds(work: Callable[[], object], repeats: int) -> float:
    return statistics.median(timeit.repeat(work, number=1, repeat=repeats))


def main() -> None:
    flags = argparse.ArgumentParser(description=__doc__)
    flags.add_argument("--weights", type=int, default=10**6)
    flags.add_argument("--samples", type=int, default=10**7)
    flags.add_argument("--threads", nargs="+", type=int, default=[1, 2])
    flags.add_argument("--repeats", type=int, default=5)
    args = flags.parse_args()

    random = np.random.default_rng(1)
    kinds = {
        "uniform": random.random(args.weights),
        "power law": 1 / random.permutation(np.arange(1.0, args.weights + 1)),
    }
    print(f"{options.processor()}; NumPy {np.__version__}; medians of {args.repeats}")
    options.print_header("weights", "threads", "choice, ms", "AliasTable, ms", "times faster")
    for kind, weights in kinds.items():
        shares = weights / weights.sum()
        choice = functools.partial(random.choice, len(shares), args.samples, p=shares)
        theirs = median_seconds(choice, args.repeats)
        for threads in args.threads:
            table = functools.partial(build_and_draw, shares, args.samples, threads)
            ours = median_seconds(table, args.repeats)
            times = f"{theirs * 1e3:.0f}", f"{ours * 1e3:.1f}", f"{theirs / ours:.1f}"
            options.print_row(kind, threads, *times)


if __name__ == "__main__":
    main()
