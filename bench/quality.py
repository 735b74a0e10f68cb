"""Checks that ldatrain's likelihood is earned, beside exact Gibbs sampling.

A sampler can raise the joint likelihood by being sharper than the posterior. Held-out perplexity
would then suffer, and exact sweeps from its state would lower the likelihood again.
"""

from __future__ import annotations

import corpora
import options
import reference
import trainers
from scoring import Integers, Settings, Tokens, log_likelihood, perplexity

HELD_OUT_EVERY = 10
FURTHER_SWEEPS = 10


def hold_out(tokens: Tokens) -> tuple[Tokens, list[list[str]]]:
    lines = tokens.path.read_text(encoding="utf-8").splitlines(keepends=True)
    held_out = [line.split() for line in lines[::HELD_OUT_EVERY]]
    del lines[::HELD_OUT_EVERY]
    path = tokens.path.with_stem(f"{tokens.path.stem}-train")
    path.write_text("".join(lines), encoding="utf-8")
    return Tokens.read(path), held_out


def compare(
    case: trainers.Case, held_out: list[list[str]], iterations: list[int], sweeps: list[int]
) -> None:
    tokens, settings = case.tokens, case.settings

    def show(sampler: str, length: int, topics: Integers, further: str) -> None:
        scores = [f"{log_likelihood(tokens, topics, settings):.3f}", further]
        scores.append(f"{perplexity(tokens, topics, settings, held_out):.0f}")
        options.print_row(tokens.path.stem, settings.topics, sampler, length, *scores)

    for length in sweeps:
        show("exact", length, reference.exact_gibbs(tokens, settings, length), "")
    for length in iterations:
        trainers.run_ldatrain(case, length, state=True)
        topics = corpora.state_topics(case.work / "ldatrain" / "state.gz")
        further = reference.exact_gibbs(tokens, settings, FURTHER_SWEEPS, topics)
        show("ldatrain", length, topics, f"{log_likelihood(tokens, further, settings):.3f}")


def main() -> None:
    flags = options.parser(__doc__)
    flags.add_argument("--iterations", nargs="+", type=int, default=[100, 200, 1000])
    flags.add_argument("--sweeps", nargs="+", type=int, default=[200, 1000], help="of exact Gibbs")
    args = flags.parse_args()
    args.work.mkdir(parents=True, exist_ok=True)
    further = f"after {FURTHER_SWEEPS} exact sweeps"
    options.print_header("corpus", "K", "sampler", "iterations", "loglik", further, "perplexity")
    for name in args.names:
        tokens, held_out = hold_out(corpora.prepare(name, args.corpora, args.work))
        for topics in args.topics:
            case = trainers.Case(tokens, Settings(topics), args.threads, args.work)
            compare(case, held_out, args.iterations, args.sweeps)


if __name__ == "__main__":
    main()
