"""How often a document's largest keyword topic is its class, beside topica's keyATM."""

from __future__ import annotations

import argparse
import csv
import re
import time
from pathlib import Path
from typing import Any

import numpy as np

import ldatrain
import options

KEYWORDS = {
    "bbc": {
        "business": "market company growth bank shares",
        "entertainment": "film music award star actor",
        "politics": "election labour party minister government",
        "sport": "match cup coach players win",
        "tech": "technology software computer users digital",
    },
    "agnews": {
        "1": "iraq president minister killed government",
        "2": "game team season win coach",
        "3": "oil prices stocks profit sales",
        "4": "software internet microsoft computer technology",
    },
}


def read(name: str, corpora: Path) -> tuple[list[str], list[str]]:
    """The documents' classes and texts."""
    path = corpora / ("bbc/bbc.csv" if name == "bbc" else "agnews/test.csv")
    with path.open(newline="", encoding="utf-8") as file:
        rows = list(csv.reader(file))
    if name == "bbc":
        return [row[1] for row in rows[1:]], [row[2] for row in rows[1:]]
    return [row[0] for row in rows], [" ".join(row[1:]) for row in rows]


def key_atm(tokens: list[list[str]], keywords: dict[str, list[str]], topics: int) -> Any:
    import topica

    model = topica.KeyATM(keywords, num_topics=topics)
    model.fit(tokens)
    return np.asarray(model.doc_topic)


def main() -> None:
    flags = argparse.ArgumentParser(description=__doc__)
    flags.add_argument("--corpora", type=Path, required=True, help="the folder of corpora")
    flags.add_argument("--no-peer", action="store_true", help="leave out keyATM")
    args = flags.parse_args()
    print(options.processor())
    options.print_header("corpus", "K", "trainer", "right class", "CPU seconds")
    for name, groups in KEYWORDS.items():
        classes, texts = read(name, args.corpora)
        keywords = {label: words.split() for label, words in groups.items()}
        truth = np.array([list(keywords).index(label) for label in classes])
        for topics in (len(keywords), 20):
            started = time.process_time()
            lda = ldatrain.LDA(topics, seed_words=keywords, n_jobs=1).fit(texts)
            results = {"ldatrain": (lda.training_shares(), time.process_time() - started)}
            if not args.no_peer:
                known = set(lda.vocabulary_)
                words = (re.findall(r"\w+", text.lower()) for text in texts)
                tokens = [[word for word in own if word in known] for own in words]
                started = time.process_time()
                results["keyATM"] = key_atm(tokens, keywords, topics), time.process_time() - started
            for trainer, (shares, seconds) in results.items():
                right = np.mean(shares[:, : len(keywords)].argmax(axis=1) == truth)
                options.print_row(name, topics, trainer, f"{right:.3f}", f"{seconds:.1f}")


if __name__ == "__main__":
    main()
