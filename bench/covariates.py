"""Held-out perplexity and CPU time with covariates, beside tomotopy's DMR and topica's STM."""

from __future__ import annotations

import argparse
import csv
import gzip
import random
import time
import warnings
from collections import Counter
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

import ldatrain
import options

TOPICS = 20
CORPORA = {
    "poliblog": ("poliblog/poliblog.tsv.gz", "rating + s(day)"),
    "stackoverflow-titles": ("stackoverflow-titles/titles.tsv.gz", "factor(label)"),
}
# The vocabulary, p(word | topic), and a function from a table to its documents' proportions.
Fitted = tuple[list[str], Any, Callable[[Any], Any]]


def split(path: Path) -> tuple[Any, Any, list[list[str]]]:
    """Training documents, and each tenth one's two random halves."""
    with gzip.open(path, "rt", encoding="utf-8") as file:
        table = pd.read_csv(file, sep="\t", quoting=csv.QUOTE_NONE, keep_default_na=False)
    documents = [text.lower().split() for text in table["text"]]
    uses = Counter(word for d, words in enumerate(documents) if d % 10 for word in set(words))
    table["text"] = [[word for word in words if uses[word] >= 5] for words in documents]
    table = table[table["text"].map(len) >= 2]
    test = table[table.index % 10 == 0]
    shuffled = [random.Random(1).sample(words, len(words)) for words in test["text"]]
    seen = test.assign(text=[words[::2] for words in shuffled])
    return table[table.index % 10 != 0], seen, [words[1::2] for words in shuffled]


def fit_ldatrain(train: Any, formula: str | None) -> Fitted:
    config = {"preprocess.tokenizer": "whitespace", "preprocess.min_length": 1}
    lda = ldatrain.LDA(TOPICS, covariates=formula, stop_words="none", n_jobs=1, config=config)
    lda.set_params(min_df=1, max_df=1.0).fit(train.assign(text=train["text"].map(" ".join)))
    phi = lda.components_ / lda.components_.sum(axis=1, keepdims=True)
    return (
        list(lda.vocabulary_),
        phi,
        lambda t: lda.transform(t.assign(text=t["text"].map(" ".join))),
    )


def levels(table: Any) -> list[list[str]]:
    """The peers take levels, so a day counts as its tenth of the year."""
    if "label" in table:
        return [[f"label{label}"] for label in table["label"]]
    return [
        [side, f"part{day // 37}"] for side, day in zip(table["rating"], table["day"], strict=True)
    ]


def fit_dmr(train: Any, _formula: str) -> Fitted:
    import tomotopy

    model = tomotopy.DMRModel(k=TOPICS, seed=1)
    for words, own in zip(train["text"], levels(train), strict=True):
        model.add_doc(words, multi_metadata=own)
    model.train(1000, workers=1)

    def infer(table: Any) -> Any:
        pairs = zip(table["text"], levels(table), strict=True)
        documents = [model.make_doc(words, multi_metadata=own) for words, own in pairs]
        return np.array(model.infer(documents, workers=1)[0])

    phi = np.array([model.get_topic_word_dist(k) for k in range(TOPICS)])
    return list(model.used_vocabs), phi, infer


def fit_stm(train: Any, _formula: str) -> Fitted:
    import topica

    names = sorted({level for own in levels(train) for level in own})
    names = [name for name in names[1:] if name != "part0"]

    def design(table: Any) -> Any:
        return np.array([[float(name in own) for name in names] for own in levels(table)])

    model = topica.STM(TOPICS)
    model.fit(list(train["text"]), prevalence=design(train))
    return (
        list(model.vocabulary),
        np.asarray(model.topic_word),
        lambda t: np.asarray(topica.stm.transform(model, list(t["text"]), prevalence=design(t))),
    )


def perplexity(fitted: Fitted, seen: Any, unseen: list[list[str]]) -> float:
    """Each trainer infers proportions from one half of a document, and they predict the other."""
    vocabulary, phi, infer = fitted
    number = {word: i for i, word in enumerate(vocabulary)}
    logs = [
        np.log(theta @ phi[:, [number[word] for word in words]])
        for theta, words in zip(infer(seen), unseen, strict=True)
    ]
    return float(np.exp(-np.concatenate(logs).mean()))


def main() -> None:
    trainers: dict[str, Callable[[Any, str], Fitted]] = {
        "plain": lambda train, _: fit_ldatrain(train, None),
        "ldatrain": fit_ldatrain,
        "dmr": fit_dmr,
        "stm": fit_stm,
    }
    flags = argparse.ArgumentParser(description=__doc__)
    flags.add_argument("--corpora", type=Path, required=True, help="the folder of corpora")
    flags.add_argument("--trainers", nargs="+", choices=trainers, default=list(trainers))
    args = flags.parse_args()
    warnings.simplefilter("ignore")
    ldatrain.LDA(2).fit(["the first fit imports libraries", "which is no part of its time"])
    print(options.processor())
    options.print_header("corpus", "trainer", "perplexity", "CPU seconds")
    for name, (path, formula) in CORPORA.items():
        train, seen, unseen = split(args.corpora / path)
        for trainer in args.trainers:
            started = time.process_time()
            fitted = trainers[trainer](train, formula)
            seconds = time.process_time() - started
            options.print_row(
                name, trainer, f"{perplexity(fitted, seen, unseen):.1f}", f"{seconds:.2f}"
            )


if __name__ == "__main__":
    main()
