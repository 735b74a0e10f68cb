"""Likelihood and held-out perplexity of a state, in code that no trainer shares."""

from __future__ import annotations

import math
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from held_out import HeldOut

Integers = NDArray[np.int64]


@dataclass(frozen=True)
class Settings:
    """The model that all trainers fit: fixed, symmetric priors."""

    topics: int
    beta: float = 0.01

    @property
    def alpha(self) -> float:
        """Per topic, not the sum."""
        return min(0.1, 50 / self.topics)


@dataclass(frozen=True)
class Tokens:
    """A file with a document a line, as arrays with an entry for each token."""

    path: Path
    vocabulary: dict[str, int]
    documents: Integers
    words: Integers

    @staticmethod
    def read(path: Path) -> Tokens:
        vocabulary: dict[str, int] = {}
        with path.open(encoding="utf-8") as lines:
            rows = [
                np.array([vocabulary.setdefault(word, len(vocabulary)) for word in line.split()])
                for line in lines
            ]
        documents = np.repeat(np.arange(len(rows)), [len(row) for row in rows])
        return Tokens(path, vocabulary, documents, np.concatenate(rows).astype(np.int64))


def _rise(keys: Integers, prior: float) -> float:
    """The sum of lgamma(prior + n) - lgamma(prior), where n is how often each key occurs."""
    counts = np.unique(keys, return_counts=True)[1]
    values, repeats = np.unique(counts, return_counts=True)
    return sum(
        int(repeat) * (math.lgamma(prior + int(value)) - math.lgamma(prior))
        for value, repeat in zip(values, repeats, strict=True)
    )


def log_likelihood(tokens: Tokens, topics: Integers, settings: Settings) -> float:
    """log p(w, z) / N."""
    k = settings.topics
    total = (
        _rise(tokens.documents * k + topics, settings.alpha)
        - _rise(tokens.documents, k * settings.alpha)
        + _rise(tokens.words * k + topics, settings.beta)
        - _rise(topics, len(tokens.vocabulary) * settings.beta)
    )
    return total / len(topics)


def word_probabilities(tokens: Tokens, topics: Integers, settings: Settings) -> NDArray[np.float64]:
    """phi, by word and topic."""
    k, size = settings.topics, len(tokens.vocabulary)
    counts = np.bincount(tokens.words * k + topics, minlength=size * k).reshape(size, k)
    phi: NDArray[np.float64] = (counts + settings.beta) / (
        counts.sum(axis=0) + size * settings.beta
    )
    return phi


def perplexity(
    tokens: Tokens, topics: Integers, settings: Settings, held_out: list[list[str]]
) -> float:
    phi = word_probabilities(tokens, topics, settings)
    return completion_perplexity(phi, settings.alpha, tokens.vocabulary, held_out)


def completion_perplexity(
    phi: NDArray[np.float64],
    alpha: float | NDArray[np.float64],
    vocabulary: dict[str, int],
    held_out: list[list[str]],
) -> float:
    return HeldOut(vocabulary, held_out).perplexity(phi, alpha)
