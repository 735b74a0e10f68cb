"""How well labels are ranked for new documents, beside tomotopy's labelled LDA."""

from __future__ import annotations

import argparse
import re
import time
import warnings
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from sklearn.metrics import label_ranking_average_precision_score

import ldatrain
import options

PEER_ITERATIONS = 200


def peer_scores(train: Any, test: Any, known: set[str], labels: list[str]) -> tuple[Any, float]:
    """With ldatrain's vocabulary. The seconds are those of training."""
    import tomotopy

    def tokens(text: str) -> list[str]:
        return [word for word in re.findall(r"\w+", text.lower()) if word in known] or ["none"]

    started = time.process_time()
    model = tomotopy.LLDAModel(seed=1)
    for text, own in zip(train["text"], train["label"], strict=True):
        model.add_doc(tokens(text), labels=own.split(";"))
    model.train(PEER_ITERATIONS, workers=1)
    seconds = time.process_time() - started
    scores = np.array(model.infer([model.make_doc(tokens(t)) for t in test["text"]], workers=1)[0])
    names = list(model.topic_label_dict)
    return scores[:, [names.index(label) for label in labels]], seconds


def main() -> None:
    flags = argparse.ArgumentParser(description=__doc__)
    flags.add_argument(
        "files", nargs="+", type=Path, help="JSON Lines with split (train or test), label and text"
    )
    flags.add_argument("--no-peer", action="store_true", help="leave out tomotopy")
    args = flags.parse_args()
    warnings.simplefilter("ignore")
    ldatrain.LDA(2).fit(["the first fit imports libraries", "which is no part of its time"])
    print(options.processor())
    options.print_header("corpus", "trainer", "first is right", "average precision", "CPU seconds")
    for path in args.files:
        table = pd.read_json(path, lines=True)[["split", "label", "text"]]
        train, test = (table[table["split"] == part] for part in ("train", "test"))
        started = time.process_time()
        lda = ldatrain.LDA(labels="label", n_jobs=1).fit(train)
        seconds = time.process_time() - started
        results = {"ldatrain": (lda.transform(test), seconds)}
        if not args.no_peer:
            results["tomotopy"] = peer_scores(train, test, set(lda.vocabulary_), lda.topic_names_)
        truth = np.array([np.isin(lda.topic_names_, own.split(";")) for own in test["label"]])
        for trainer, (scores, seconds) in results.items():
            first = truth[np.arange(len(truth)), scores.argmax(axis=1)].mean()
            precision = label_ranking_average_precision_score(truth, scores)
            options.print_row(
                path.name, trainer, f"{first:.3f}", f"{precision:.3f}", f"{seconds:.2f}"
            )


if __name__ == "__main__":
    main()
