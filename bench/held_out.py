"""Perplexity by document completion."""

from __future__ import annotations

import math
from collections.abc import Iterable, Iterator, Mapping, Sequence

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Integers = NDArray[np.int64]
Bag = tuple[Integers, Integers]  # distinct words, and how often each occurs

STEPS = 30
BATCH_VALUES = 50_000  # of phi: few enough to stay in the cache through all steps


def _padded(bags: Sequence[Bag]) -> tuple[Integers, Floats]:
    """Words and counts as [documents][places]. The padding has a count of zero."""
    shape = len(bags), max(len(words) for words, _ in bags)
    all_words, all_counts = np.zeros(shape, np.int64), np.zeros(shape)
    for row, (words, counts) in enumerate(bags):
        all_words[row] = words[0]
        all_words[row, : len(words)], all_counts[row, : len(words)] = words, counts
    return all_words, all_counts


class HeldOut:
    """Test documents, each cut at random into a half that is given and a half to predict.

    The halves are the same for every model. Words outside the vocabulary are left out.
    """

    def __init__(self, vocabulary: Mapping[str, int], documents: Iterable[Sequence[str]]) -> None:
        generator = np.random.default_rng(0)
        self._halves: list[tuple[Bag, Bag]] = []
        for document in documents:
            tokens = np.array([vocabulary[w] for w in document if w in vocabulary], np.int64)
            if len(tokens) > 1:
                generator.shuffle(tokens)
                given, hidden = (np.unique(tokens[i::2], return_counts=True) for i in (0, 1))
                self._halves.append((given, hidden))
        self._halves.sort(key=lambda halves: -len(halves[0][0]))

    def _batches(self, topics: int) -> Iterator[list[tuple[Bag, Bag]]]:
        start = 0
        while start < len(self._halves):
            longest = len(self._halves[start][0][0])
            end = start + max(1, BATCH_VALUES // (longest * topics))
            yield self._halves[start:end]
            start = end

    def perplexity(self, phi: Floats, alpha: float | Floats) -> float:
        """`phi` is [words][topics]. EM fits a document's proportions, from equal ones."""
        log_probability = tokens = 0.0
        for batch in self._batches(phi.shape[1]):
            words, counts = _padded([given for given, _ in batch])
            rows = phi[words]
            amounts = np.ones((len(batch), phi.shape[1]))
            for _ in range(STEPS):
                weights = counts / (rows @ amounts[:, :, None])[:, :, 0]
                amounts *= (weights[:, None, :] @ rows)[:, 0, :]
                amounts += alpha
            proportions = amounts / amounts.sum(axis=1, keepdims=True)
            words, counts = _padded([hidden for _, hidden in batch])
            predicted = (phi[words] @ proportions[:, :, None])[:, :, 0]
            log_probability += float((counts * np.log(predicted)).sum())
            tokens += float(counts.sum())
        return math.exp(-log_probability / tokens)
