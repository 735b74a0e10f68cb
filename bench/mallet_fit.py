"""Whether ldatrain-mallet fits text as well as MALLET does, for the same --num-iterations."""

from __future__ import annotations

import argparse
import gzip
import itertools
from pathlib import Path

import model_files
import options
from corpora import BIN
from mallet_commands import import_and_train, use_its_java, write_instances
from token_corpora import write_split
from topic_scores import Scorer


def perplexity(program: Path, scorer: Scorer, settings: dict[str, object]) -> float:
    out = scorer.train.parent / program.name
    import_and_train(program, write_instances(scorer.train), out, settings)
    with gzip.open(out / "state.gz", "rt", encoding="utf-8") as state:
        beta = next(float(line.split(":")[1]) for line in state if line.startswith("#beta"))
    return scorer.perplexity(model_files.read_mallet(out, scorer.vocabulary, beta))


def arguments() -> argparse.Namespace:
    flags = argparse.ArgumentParser(description=__doc__)
    flags.add_argument("--corpora", type=Path, required=True, help="the folder of corpora")
    flags.add_argument("--mallet", type=Path, required=True, help="its bin/mallet")
    names = ["stackoverflow-titles", "agnews", "bbc", "kos", "nips"]
    flags.add_argument("--names", nargs="+", default=names)
    flags.add_argument("--topics", nargs="+", type=int, default=[50])
    flags.add_argument("--iterations", nargs="+", type=int, default=[100, 1000])
    flags.add_argument("--alpha", type=float, default=5, help="the sum over the topics")
    flags.add_argument("--work", type=Path, default=BIN.parent / "bench-work")
    return flags.parse_args()


def main() -> None:
    args = arguments()
    use_its_java(args.mallet)
    options.print_header("corpus", "K", "iterations", "priors", "ldatrain-mallet", "MALLET")
    for name in args.names:
        scorer = Scorer(write_split(name, args.corpora, args.work))
        for topics, iterations, interval in itertools.product(
            args.topics, args.iterations, (0, 10)
        ):
            settings: dict[str, object] = {
                "num-topics": topics,
                "num-iterations": iterations,
                "alpha": args.alpha,
                "optimize-interval": interval,
            }
            programs = BIN / "ldatrain-mallet", args.mallet
            fits = (f"{perplexity(program, scorer, settings):.0f}" for program in programs)
            options.print_row(name, topics, iterations, "learned" if interval else "fixed", *fits)


if __name__ == "__main__":
    main()
