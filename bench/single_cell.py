"""ldatrain-mallet beside MALLET on single cells, with pycisTopic's commands and settings.

MALLET takes half an hour, so its results are saved in the work folder, and used again.
"""

from __future__ import annotations

import argparse
import csv
import itertools
import json
import re
from collections import Counter
from dataclasses import asdict, dataclass
from pathlib import Path

import numpy as np
from sklearn.neighbors import NearestNeighbors

import model_files
import options
from corpora import BIN
from mallet_commands import import_and_train, use_its_java, write_instances
from token_corpora import write_split
from topic_scores import Scorer

BETA = 0.1
NEIGHBOURS = 15


@dataclass(frozen=True)
class Result:
    seconds: float
    megabytes: float
    log_likelihood: float
    perplexity: float
    cell_types: float


def pycistopic_settings(topics: int, iterations: int, threads: int) -> dict[str, object]:
    return {
        "num-topics": topics,
        "alpha": 50,
        "beta": BETA,
        "optimize-interval": 0,
        "num-threads": threads,
        "num-iterations": iterations,
    }


def cell_type_accuracy(table: Path, types: list[str]) -> float:
    """How often most of a cell's nearest neighbours, by topic proportions, have its type."""
    proportions = np.array([line.split("\t")[2:] for line in table.open()], float)
    nearest = NearestNeighbors(n_neighbors=NEIGHBOURS).fit(np.sqrt(proportions))
    votes = (Counter(types[i] for i in row) for row in nearest.kneighbors(return_distance=False))
    return float(np.mean([v.most_common(1)[0][0] == t for v, t in zip(votes, types, strict=True)]))


def binarized(split: Path) -> Path:
    """A copy of the split with each word once in a cell, which is how pycisTopic writes cells."""
    folder = split.with_name(f"{split.name}-binary")
    folder.mkdir(exist_ok=True)
    for name in "train.txt", "test.txt":
        with (split / name).open() as cells, (folder / name).open("w") as out:
            out.writelines(" ".join(dict.fromkeys(cell.split())) + "\n" for cell in cells)
    return folder


class Cells:
    """Nine in ten of the cells of pbmc for training, and the rest for the perplexity."""

    def __init__(self, corpora: Path, work: Path, is_binary: bool) -> None:
        split = write_split("pbmc", corpora, work)
        self.folder = binarized(split) if is_binary else split
        self.scorer = Scorer(self.folder)
        self.text = write_instances(self.scorer.train)
        with (corpora / "pbmc" / "cells.tsv").open() as file:
            rows = csv.DictReader(file, delimiter="\t")
            self.types = [row["celltype"] for i, row in enumerate(rows) if i % 10]

    def measure(self, program: Path, topics: int, iterations: int, threads: int) -> Result:
        out = self.folder / program.name
        settings = pycistopic_settings(topics, iterations, threads)
        seconds, peak, log = import_and_train(program, self.text, out, settings)
        return Result(
            seconds,
            peak,
            float(re.findall(r"LL/token: (\S+)", log)[-1]),
            self.scorer.perplexity(model_files.read_mallet(out, self.scorer.vocabulary, BETA)),
            cell_type_accuracy(out / "docs.txt", self.types),
        )


def arguments() -> argparse.Namespace:
    flags = argparse.ArgumentParser(description=__doc__)
    flags.add_argument("--corpora", type=Path, required=True, help="the folder of corpora")
    flags.add_argument("--mallet", type=Path, required=True, help="its bin/mallet")
    flags.add_argument("--topics", nargs="+", type=int, default=[10, 30, 100])
    flags.add_argument("--iterations", nargs="+", type=int, default=[150, 500])
    flags.add_argument("--binary", action="store_true", help="count a gene once in each cell")
    flags.add_argument("--threads", type=int, default=2)
    flags.add_argument("--work", type=Path, default=BIN.parent / "bench-work")
    return flags.parse_args()


def main() -> None:
    args = arguments()
    use_its_java(args.mallet)
    cells = Cells(args.corpora, args.work, args.binary)
    saved = cells.folder / "single-cell-mallet.json"
    known = json.loads(saved.read_text()) if saved.exists() else {}
    print(f"{options.processor()}; each cell has ldatrain-mallet / MALLET")
    options.print_header(
        "iterations", "K", "seconds", "times faster", "MB", "LL/token", "perplexity", "cell types"
    )
    for iterations, topics in itertools.product(args.iterations, args.topics):
        key = f"{options.processor()}, {args.threads} threads, K={topics}, {iterations}"
        if key not in known:
            known[key] = asdict(cells.measure(args.mallet, topics, iterations, args.threads))
            saved.write_text(json.dumps(known, indent=1))
        theirs = Result(**known[key])
        ours = cells.measure(BIN / "ldatrain-mallet", topics, iterations, args.threads)
        options.print_row(
            iterations,
            topics,
            f"{ours.seconds:.1f} / {theirs.seconds:.0f}",
            f"{theirs.seconds / ours.seconds:.1f}",
            f"{ours.megabytes:.0f} / {theirs.megabytes:.0f}",
            f"{ours.log_likelihood:.3f} / {theirs.log_likelihood:.3f}",
            f"{ours.perplexity:.1f} / {theirs.perplexity:.1f}",
            f"{ours.cell_types:.1%} / {theirs.cell_types:.1%}",
        )


if __name__ == "__main__":
    main()
