"""Time, held-out perplexity and coherence of a default ldatrain.LDA, beside other libraries.

One scorer, which no library shares, judges each one's topics and alpha. Every tenth document is
held out.
"""

from __future__ import annotations

import warnings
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


def report(name: str, fit: Fit, ours: Fit, job: Job, held_out: list[list[str]]) -> None:
    perplexity = completion_perplexity(fit.phi, fit.alpha, job.tokens.vocabulary, held_out)
    times = f"{fit.seconds:.1f}", f"{fit.seconds / ours.seconds:.1f}"
    scores = f"{perplexity:.0f}", f"{mean_npmi(fit.phi, job.counts()):.3f}"
    options.print_row(job.topics, name, *times, *scores)


def main() -> None:
    flags = options.parser(__doc__)
    flags.set_defaults(names=["20ng"], topics=[20, 100])
    flags.add_argument("--peers", nargs="*", choices=PEERS, default=list(PEERS))
    flags.add_argument("--passes", type=int, default=10, help="of scikit-learn and gensim")
    flags.add_argument("--sweeps", type=int, default=200, help="of tomotopy and topica")
    args = flags.parse_args()
    args.work.mkdir(parents=True, exist_ok=True)
    warnings.simplefilter("ignore", ConvergenceWarning)

    for name in args.names:
        tokens, held_out = hold_out(corpora.prepare(name, args.corpora, args.work))
        print(f"{name}: {len(tokens.words)} tokens; {options.processor()}; {args.threads} threads")
        options.print_header("K", "library", "seconds", "x ldatrain", "perplexity", "NPMI")
        for topics in args.topics:
            job = Job(tokens, topics, args.threads)
            ours = libraries.fit_ldatrain(job)
            report("ldatrain", ours, ours, job, held_out)
            for peer in args.peers:
                length = args.passes if peer in ("scikit-learn", "gensim") else args.sweeps
                report(
                    f"{peer}, {length} iterations", PEERS[peer](job, length), ours, job, held_out
                )


if __name__ == "__main__":
    main()
