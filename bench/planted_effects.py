"""Effects on short documents with a known truth, with and without the column in the prior."""

from __future__ import annotations

import argparse
import warnings
from typing import Any

import numpy as np

import ldatrain
import options

TOPICS = 4
WORDS = 400
CONTROL = np.array([0.3, 0.5, 0.4, 0.4])
TREATED = np.array([0.8, 0.3, 0.25, 0.25])
EFFECT = TREATED[0] / TREATED.sum() - CONTROL[0] / CONTROL.sum()


def planted(documents: int, seed: int) -> tuple[list[dict[str, str]], Any]:
    """Documents of 10 to 15 tokens, and the first topic's word probabilities."""
    rng = np.random.default_rng(seed)
    topics = rng.dirichlet(np.full(WORDS, 0.05), TOPICS)
    rows = []
    for d in range(documents):
        mixture = rng.dirichlet(TREATED if d % 2 else CONTROL) @ topics
        words = rng.choice(WORDS, rng.integers(10, 16), p=mixture)
        text = " ".join(f"w{word}" for word in words)
        rows.append({"text": text, "arm": "ct"[d % 2], "noise": "ab"[rng.integers(2)]})
    return rows, topics[0]


def trial(documents: int, seed: int, covariates: str | None) -> tuple[float, bool, bool]:
    """The estimate, whether its interval has the truth, and whether the noise gets a star."""
    rows, first = planted(documents, seed)
    lda = ldatrain.LDA(TOPICS, covariates=covariates, random_state=seed, n_jobs=1).fit(rows)
    words = [int(word[1:]) for word in lda.vocabulary_]
    found = lda.components_ / lda.components_.sum(axis=1, keepdims=True)
    topic = int(np.argmax(np.sqrt(found * first[words]).sum(axis=1)))
    table = {name: np.asarray(cells) for name, cells in lda.effects("arm + noise").items()}
    (row,) = np.flatnonzero((table["topic"] == topic) & (table["term"] == "arm=t"))
    is_starred = (table["p_adjusted"][table["term"] == "noise=b"] < 0.05).any()
    return table["estimate"][row], table["low"][row] <= EFFECT <= table["high"][row], is_starred


def main() -> None:
    flags = argparse.ArgumentParser(description=__doc__)
    flags.add_argument("--documents", nargs="+", type=int, default=[400, 10_000])
    flags.add_argument("--trials", type=int, default=100)
    flags.add_argument("--no-plain", action="store_true", help="leave out the plain model")
    args = flags.parse_args()
    warnings.simplefilter("ignore")
    options.print_header("documents", "prior", "estimate / truth", "covered", "noise starred")
    for documents in args.documents:
        for covariates in ["arm + noise"] + [None] * (not args.no_plain):
            results = [trial(documents, seed, covariates) for seed in range(1, args.trials + 1)]
            estimate, covered, starred = np.mean(results, axis=0)
            cells = f"{estimate / EFFECT:.3f}", f"{covered:.0%}", f"{starred:.0%}"
            options.print_row(documents, covariates or "plain", *cells)


if __name__ == "__main__":
    main()
