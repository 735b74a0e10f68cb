"""One scorer for the topics of any trainer: perplexity, coherence and agreement between seeds."""

from __future__ import annotations

import hashlib
import statistics
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from scipy.optimize import linear_sum_assignment
from scipy.sparse import coo_array

from held_out import Floats, HeldOut
from scoring import Tokens

TOP_WORDS = 10
SMOOTHING = 1e-12  # keeps the logarithm finite for two words that share no document


@dataclass(frozen=True)
class Model:
    phi: Floats
    """p(word | topic), [words][topics], in the order of the scorer's vocabulary."""
    alpha: Floats


class Scorer:
    """For models of a folder's train.txt. Its test.txt has the held-out documents."""

    def __init__(self, folder: Path) -> None:
        self.train, test = folder / "train.txt", folder / "test.txt"
        self.digest = hashlib.sha256(self.train.read_bytes() + test.read_bytes()).hexdigest()
        tokens = Tokens.read(self.train)
        self.vocabulary = tokens.vocabulary
        with test.open(encoding="utf-8") as lines:
            self._held_out = HeldOut(self.vocabulary, map(str.split, lines))
        present = np.ones(len(tokens.words), bool), (tokens.words, tokens.documents)
        self._documents_of_word = coo_array(present).tocsr()

    def perplexity(self, model: Model) -> float:
        return self._held_out.perplexity(model.phi, model.alpha)

    def npmi(self, model: Model) -> float:
        """Normalised pointwise mutual information of top words, in the training documents."""
        return statistics.fmean(map(self._topic_npmi, model.phi.T))

    def _topic_npmi(self, probabilities: Floats) -> float:
        top = np.argsort(-probabilities)[:TOP_WORDS]
        present = self._documents_of_word[top].toarray().astype(np.float64)
        alone = present.mean(axis=1)
        pairs = np.tri(len(top), k=-1, dtype=bool)
        log_joint = np.log((present @ present.T)[pairs] / present.shape[1] + SMOOTHING)
        return float(np.mean(np.log(np.outer(alone, alone)[pairs]) / log_joint - 1))


def agreement(models: Sequence[Model]) -> float | None:
    """How alike the topics of several seeds are, from 0 to 1. One model has no such score.

    The topics of two models are paired so that their mean Bhattacharyya coefficient is highest.
    """
    roots = [np.sqrt(model.phi) for model in models]
    scores = []
    for later, root in enumerate(roots):
        for earlier in roots[:later]:
            coefficients = earlier.T @ root
            rows, columns = linear_sum_assignment(coefficients, maximize=True)
            scores.append(float(coefficients[rows, columns].mean()))
    return statistics.fmean(scores) if scores else None
