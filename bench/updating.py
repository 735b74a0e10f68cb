"""A model that is trained on half of a corpus and updated with the rest, beside one of all."""

from __future__ import annotations

import itertools

import numpy as np

import model_files
import options
from corpora import BIN
from process import run_timed
from token_corpora import CORPORA, write_split
from topic_scores import Model, Scorer
from whole_commands import KEEP_THE_TOKENS


def train(scorer: Scorer, name: str, lines: list[str], *flags: object) -> tuple[float, Model]:
    text, out = scorer.train.with_name(f"{name}.txt"), scorer.train.with_name(name)
    text.write_text("".join(lines), encoding="utf-8")
    command = [BIN / "ldatrain", "-i", text, "-o", out, *flags]
    command += [f"--set={setting}" for setting in KEEP_THE_TOKENS]
    seconds = run_timed(command, out.with_suffix(".log")).wall
    return seconds, model_files.read_ldatrain(out, scorer.vocabulary, BIN / "ldamodel")


def main() -> None:
    flags = options.parser(__doc__, CORPORA)
    flags.set_defaults(names=["20ng"], topics=[20, 100])
    args = flags.parse_args()
    print(options.processor())
    options.print_header(
        "corpus",
        "K",
        "all",
        "half",
        "updated",
        "over all",
        "own match",
        "least similarity",
        "seconds",
    )
    for name, topics in itertools.product(args.names, args.topics):
        scorer = Scorer(write_split(name, args.corpora, args.work))
        lines = scorer.train.read_text(encoding="utf-8").splitlines(keepends=True)
        seconds, whole = train(scorer, "whole", lines, "-k", topics)
        _, half = train(scorer, "half", lines[::2], "-k", topics)
        taken, updated = train(
            scorer, "updated", lines[1::2], "--update", scorer.train.with_name("half")
        )
        scores = [scorer.perplexity(model) for model in (whole, half, updated)]
        similarity = np.sqrt(half.phi).T @ np.sqrt(updated.phi)
        options.print_row(
            name,
            topics,
            *(f"{score:.0f}" for score in scores),
            f"{scores[2] / scores[0] - 1:+.1%}",
            f"{(similarity.argmax(axis=0) == np.arange(topics)).sum()} of {topics}",
            f"{similarity.diagonal().min():.2f}",
            f"{taken:.1f} / {seconds:.1f}",
        )


if __name__ == "__main__":
    main()
