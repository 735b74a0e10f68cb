"""How often effects stars a shuffled column, and how often it finds a planted effect."""

from __future__ import annotations

import argparse
import warnings
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

import ldatrain
import options

Floats = NDArray[np.float64]

CORPORA = {
    "bbc": ("bbc/bbc.csv", [20, 100]),
    "poliblog": ("poliblog/poliblog.tsv.gz", [20, 100]),
    "20ng": ("20ng/20ng.jsonl.gz", [20, 100]),
    "gadarian": ("gadarian/gadarian.csv", [3]),
}
LEVELS = (3, 10, 20, 100, 1000)
CLUSTERS = (6, 12, 40)
PLANTED_LEVELS = (10, 20, 100)
PERMUTATIONS = 40_000


class Trials:
    def __init__(self, lda: Any, draws: int) -> None:
        self.lda, self.draws = lda, draws
        self.random = np.random.default_rng(1)
        lengths = lda.document_table()["tokens"]
        self.size = len(lengths)
        self.rows = np.flatnonzero(lengths)
        self.shares: Floats = lda.training_shares()[self.rows]

    def effects(self, columns: dict[str, Any]) -> Any:
        data = {name: np.zeros(self.size) for name in columns}
        for name, values in columns.items():
            data[name][self.rows] = values
        return self.lda.effects("x", data=data, cluster="c" if "c" in columns else None)

    def starred(self, draw: Callable[[], dict[str, Any]]) -> float:
        stars = [min(self.effects(draw())["p_adjusted"]) < 0.05 for _ in range(self.draws)]
        return float(np.mean(stars))

    def level(self, size: int, chances: Floats | None = None) -> dict[str, Any]:
        chosen = self.random.choice(len(self.rows), size, replace=False, p=chances)
        return {"x": np.isin(np.arange(len(self.rows)), chosen)}

    def clusters(self, count: int) -> Callable[[], dict[str, Any]]:
        """Clusters of unequal sizes, whose documents are alike, and a column of whole clusters."""
        order = np.argsort(self.shares.argmax(axis=1) + 3 * self.random.random(len(self.rows)))
        sizes = np.cumsum(self.random.uniform(0.3, 1.7, count))
        cluster = np.searchsorted(sizes / sizes[-1], np.argsort(order) / len(order))

        def draw() -> dict[str, Any]:
            treated = self.random.integers(max(2, count // 6), count // 2 + 1)
            return {"x": self.random.permutation(count)[cluster] < treated, "c": cluster}

        return draw

    def false_stars(self) -> Iterator[float | None]:
        for size in LEVELS:
            fits = 2 * size < len(self.rows)
            yield self.starred(lambda: self.level(size)) if fits else None  # noqa: B023
        yield self.starred(lambda: {"x": self.random.lognormal(0, 1.5, len(self.rows))})
        yield from (self.starred(self.clusters(count)) for count in CLUSTERS)

    def power(self, size: int) -> tuple[float, float]:
        """How often a group that leans to one topic has a p that is sure of a star: from effects,
        and from a permutation test of the difference in means."""
        topics = self.shares.shape[1]
        centred = self.shares - self.shares.mean(axis=0)
        groups = (
            self.random.choice(len(centred), size, replace=False) for _ in range(PERMUTATIONS)
        )
        limits = np.quantile([abs(centred[g].mean(axis=0)) for g in groups], 1 - 0.05 / topics, 0)
        found = []
        for _ in range(self.draws):
            # The group's expected mean is at the limit, where the tests differ most.
            k = self.random.integers(topics)
            own = self.shares[:, k] ** 2 / (self.shares[:, k] ** 2).sum()
            lean = min(limits[k] / (own @ centred[:, k]), 0.99)
            group = self.level(size, (1 - lean) / len(own) + lean * own)
            by_permutation = abs(centred[group["x"], k].mean()) > limits[k]
            found.append((self.effects(group)["p"][k] < 0.05 / topics, by_permutation))
        ours, theirs = np.mean(found, axis=0)
        return ours, theirs


def main() -> None:
    flags = argparse.ArgumentParser(description=__doc__)
    flags.add_argument("--corpora", type=Path, required=True, help="the folder of corpora")
    flags.add_argument("--names", nargs="+", choices=CORPORA, default=list(CORPORA))
    flags.add_argument("--draws", type=int, default=200)
    args = flags.parse_args()
    warnings.simplefilter("ignore", ldatrain.InputWarning)
    options.print_header(
        "corpus, K",
        *(f"level of {size}" for size in LEVELS),
        "skewed number",
        *(f"{count} clusters" for count in CLUSTERS),
        *(f"found in {size}" for size in PLANTED_LEVELS),
    )
    for name in args.names:
        file, all_topics = CORPORA[name]
        for topics in all_topics:
            trials = Trials(ldatrain.LDA(topics).fit(args.corpora / file), args.draws)
            stars = ("" if part is None else f"{part:.1%}" for part in trials.false_stars())
            found = ("{:.0%} ({:.0%})".format(*trials.power(size)) for size in PLANTED_LEVELS)
            options.print_row(f"{name}, {topics}", *stars, *found)


if __name__ == "__main__":
    main()
