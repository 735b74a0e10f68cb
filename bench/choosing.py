"""--topics auto and train.runs on planted topics, and the cost of auto on real corpora."""

from __future__ import annotations

import argparse
import csv
import itertools
import tempfile
from pathlib import Path

import numpy as np
from scipy.optimize import linear_sum_assignment

import model_files
import options
from corpora import BIN
from process import run_timed

WORDS = 3000
REAL = {"bbc": "bbc/bbc.csv", "20ng": "20ng/20ng.jsonl.gz"}


def plant(path: Path, topics: int, are_even: bool) -> np.ndarray:
    """2,000 documents of about 100 tokens. Uneven topics differ in size by up to five times."""
    random = np.random.default_rng(topics)
    phi = random.dirichlet([0.03] * WORDS, topics)
    alpha = np.full(topics, 0.1) if are_even else np.geomspace(0.04, 0.2, topics)
    with path.open("w") as file:
        for shares in random.dirichlet(alpha, 2000):
            words = random.choice(WORDS, random.poisson(100), p=shares @ phi)
            print(*(f"w{word}" for word in words), file=file)
    return np.asarray(phi)


def train(text: Path, out: Path, topics: object, *flags: str) -> tuple[float, list[dict[str, str]]]:
    command = [BIN / "ldatrain", "-i", text, "-k", topics, "-o", out, *flags]
    seconds = run_timed(command, out.with_suffix(".log")).wall
    with (out / "topics.tsv").open() as file:
        return seconds, list(csv.DictReader(file, delimiter="\t"))


def stabilities(text: Path, out: Path, phi: np.ndarray) -> tuple[float, float]:
    """With half as many topics again: the lowest of the planted, and the highest of the rest."""
    _, rows = train(text, out, len(phi) * 3 // 2, "--set=train.runs=5", "--set=preprocess.max_df=1")
    vocabulary = {f"w{word}": word for word in range(WORDS)}
    found = model_files.read_ldatrain(out, vocabulary, BIN / "ldamodel").phi
    _, planted = linear_sum_assignment(np.sqrt(phi) @ np.sqrt(found), maximize=True)
    stability = np.array([float(row["stability"]) for row in rows])
    return stability[planted].min(), np.delete(stability, planted).max()


def main() -> None:
    flags = argparse.ArgumentParser(description=__doc__)
    flags.add_argument("--corpora", type=Path, help="the folder of corpora")
    flags.add_argument("--planted", nargs="*", type=int, default=[5, 12, 20, 30, 45, 60])
    args = flags.parse_args()
    print(options.processor())
    with tempfile.TemporaryDirectory() as folder:
        text, out = Path(folder) / "planted.txt", Path(folder) / "out"
        options.print_header(
            "planted", "sizes", "auto", "least stable planted", "most stable other"
        )
        for topics, are_even in itertools.product(args.planted, (True, False)):
            phi = plant(text, topics, are_even)
            chosen = len(train(text, out, "auto")[1])
            figures = (f"{value:.2f}" for value in stabilities(text, out, phi))
            options.print_row(topics, "even" if are_even else "uneven", chosen, *figures)
        options.print_header("corpus", "auto", "seconds", "default run", "ratio")
        for name, file in REAL.items() if args.corpora else ():
            default, _ = train(args.corpora / file, out, 20)
            seconds, rows = train(args.corpora / file, out, "auto")
            options.print_row(
                name, len(rows), *(f"{x:.1f}" for x in (seconds, default, seconds / default))
            )


if __name__ == "__main__":
    main()
