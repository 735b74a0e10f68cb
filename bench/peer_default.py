"""The default run of tomotopy, topica or pyrmallet, as a whole command.

Usage: peer_default.py PEER TOKENS K SEED THREADS OUT.npz
It imports little, because its start is on the clock.
"""

from __future__ import annotations

import importlib
import sys
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np

# train() alone makes 10 sweeps, as one step of a loop. Its manual's first example makes 100.
TOMOTOPY_SWEEPS = 100

Arrays = dict[str, Any]  # words, topic_words and alpha


def documents(tokens: Path) -> Iterator[list[str]]:
    with tokens.open(encoding="utf-8") as lines:
        yield from (list(map(sys.intern, line.split())) for line in lines)


def tomotopy_model(tokens: Path, topics: int, seed: int) -> Any:
    model = importlib.import_module("tomotopy").LDAModel(k=topics, seed=seed)
    for document in documents(tokens):
        model.add_doc(document)
    return model


def tomotopy_arrays(model: Any) -> Arrays:
    rows = [model.get_topic_word_dist(topic) for topic in range(model.k)]
    return {"words": list(model.used_vocabs), "topic_words": rows, "alpha": model.alpha}


def topica_arrays(model: Any) -> Arrays:
    return {"words": model.vocabulary, "topic_words": model.topic_word, "alpha": model.alpha}


def pyrmallet_module() -> Any:
    """Its documented low-level interface. The estimator has the same defaults, but drops digits."""
    return importlib.import_module("pyrmallet._rust_mallet")


def pyrmallet_corpus(tokens: Path) -> Any:
    return pyrmallet_module().Corpus.from_text_file(str(tokens), token_regex=r"\S+")


def pyrmallet_arrays(model: Any) -> Arrays:
    rows = model.topic_word_matrix()
    return {"words": model.vocabulary, "topic_words": rows, "alpha": model.alpha}


def run_tomotopy(tokens: Path, topics: int, seed: int, threads: int) -> Arrays:
    model = tomotopy_model(tokens, topics, seed)
    model.train(TOMOTOPY_SWEEPS, workers=threads)
    return tomotopy_arrays(model) | {"doc_topics": [d.get_topic_dist() for d in model.docs]}


def run_topica(tokens: Path, topics: int, seed: int, threads: int) -> Arrays:
    model = importlib.import_module("topica").LDA(topics, seed=seed, num_threads=threads)
    model.fit(list(documents(tokens)))
    return topica_arrays(model) | {"doc_topics": model.doc_topic}


def run_pyrmallet(tokens: Path, topics: int, seed: int, _threads: int) -> Arrays:
    model = pyrmallet_module().train(pyrmallet_corpus(tokens), num_topics=topics, seed=seed)
    return pyrmallet_arrays(model) | {"doc_topics": model.doc_topic_matrix()}


PEERS = {"tomotopy": run_tomotopy, "topica": run_topica, "pyrmallet": run_pyrmallet}

if __name__ == "__main__":
    peer, path, *numbers, out = sys.argv[1:]
    np.savez(out, **PEERS[peer](Path(path), *map(int, numbers)))
