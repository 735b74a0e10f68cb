"""Time, held-out perplexity and coherence of ldatrain.LDA, beside the other Python libraries.

One scorer, which no library shares, judges each one's topics and alpha. Every tenth document is
held out.
"""

from __future__ import annotations

import warnings
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np
from sklearn.exceptions import ConvergenceWarning

import corpora
import options
import python_libraries as libraries
from python_libraries import Fit, Floats, Job
from quality import hold_out
from scoring import completion_perplexity

TOP_WORDS = 10
PEERS = {
    "scikit-learn": libraries.fit_sklearn,
    "gensim": libraries.fit_gensim,
    "tomotopy": libraries.fit_tomotopy,
    "topica": libraries.fit_topica,
}


@dataclass(frozen=True)
class Result:
    iterations: int
    seconds: float
    perplexity: float


def mean_npmi(phi: Floats, counts: Any) -> float:
    """Of each pair of a topic's best words, by the documents that hold them; -1 if none does."""
    present = (counts > 0).astype(float).tocsc()
    scores = []
    for weights in phi.T:
        columns = present[:, np.argsort(-weights, kind="stable")[:TOP_WORDS]]
        shares = (columns.T @ columns).toarray() / present.shape[0]
        first, second = np.triu_indices(len(shares), 1)
        both, apart = shares[first, second], shares[first, first] * shares[second, second]
        with np.errstate(divide="ignore", invalid="ignore"):
            scores.append(np.where(both > 0, np.log(both / apart) / -np.log(both), -1))
    return float(np.mean(scores))


def measure(
    name: str, train: Callable[[Job, int], Fit], job: Job, length: int, held_out: list[list[str]]
) -> Result:
    fit = train(job, length)
    perplexity = completion_perplexity(fit.phi, fit.alpha, job.tokens.vocabulary, held_out)
    scores = f"{perplexity:.0f}", f"{mean_npmi(fit.phi, job.counts()):.3f}"
    options.print_row(job.topics, name, length, f"{fit.seconds:.2f}", *scores)
    return Result(length, fit.seconds, perplexity)


def race(peer: Result, ours: list[Result]) -> str:
    """Against our shortest whole run that ends at or below the peer's final perplexity."""
    for run in ours:
        if run.perplexity <= peer.perplexity:
            return f"{peer.seconds / run.seconds:.1f} times sooner ({run.iterations} iterations)"
    return "not reached"


def main() -> None:
    flags = options.parser(__doc__)
    flags.set_defaults(names=["20ng"], topics=[20, 100])
    flags.add_argument("--peers", nargs="*", choices=PEERS, default=list(PEERS))
    flags.add_argument("--passes", type=int, default=10, help="of scikit-learn and gensim")
    flags.add_argument("--sweeps", type=int, default=200, help="of tomotopy and topica")
    ladder = [10, 15, 20, 30, 40, 50, 70, 100, 200, 1000]
    flags.add_argument("--iterations", nargs="+", type=int, default=ladder, help="of ldatrain")
    args = flags.parse_args()
    args.work.mkdir(parents=True, exist_ok=True)
    warnings.simplefilter("ignore", ConvergenceWarning)

    for name in args.names:
        tokens, held_out = hold_out(corpora.prepare(name, args.corpora, args.work))
        print(f"{name}: {len(tokens.words)} tokens; {options.processor()}; {args.threads} threads")
        options.print_header("K", "library", "iterations", "seconds", "perplexity", "NPMI")
        races = []
        for topics in args.topics:
            job = Job(tokens, topics, args.threads)
            ours = [
                measure("ldatrain", libraries.fit_ldatrain, job, length, held_out)
                for length in sorted(args.iterations)
            ]
            for peer in args.peers:
                length = args.passes if peer in ("scikit-learn", "gensim") else args.sweeps
                theirs = measure(peer, PEERS[peer], job, length, held_out)
                races.append((topics, peer, race(theirs, ours)))
        options.print_header("K", "library", "ldatrain reaches its final perplexity")
        for row in races:
            options.print_row(*row)


if __name__ == "__main__":
    main()
