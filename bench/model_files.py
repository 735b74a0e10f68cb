"""Reads what each trainer writes, into the model that the scorer takes."""

from __future__ import annotations

import csv
import re
import tempfile
from collections.abc import Iterable, Mapping
from pathlib import Path

import numpy as np
from numpy.typing import ArrayLike

from process import run_timed
from topic_scores import Model

Vocabulary = Mapping[str, int]


def read_csv_export(folder: Path, vocabulary: Vocabulary) -> Model:
    """The files of `ldamodel export --format csv`."""
    with (folder / "topics.csv").open(encoding="utf-8-sig", newline="") as lines:
        alpha = np.array([topic["alpha"] for topic in csv.DictReader(lines)], np.float64)
    # The export puts an apostrophe before a word that a spreadsheet would run as a formula.
    cells = {f"'{word}": row for word, row in vocabulary.items()} | dict(vocabulary)
    listed = np.loadtxt(
        folder / "topic_words.csv",
        dtype=[("topic", np.int64), ("word", np.int64), ("probability", np.float64)],
        usecols=(0, 1, 3),
        converters={1: cells.__getitem__},
        delimiter=",",
        quotechar='"',
        comments=None,
        skiprows=1,
        encoding="utf-8",
        ndmin=1,
    )
    # A word with no count in a topic is not listed. All such words are equally probable.
    topics = len(alpha)
    left = 1 - np.bincount(listed["topic"], listed["probability"], topics)
    unlisted = len(vocabulary) - np.bincount(listed["topic"], minlength=topics)
    phi = np.tile(left.clip(1e-9) / unlisted.clip(1), (len(vocabulary), 1))
    phi[listed["word"], listed["topic"]] = listed["probability"]
    return Model(phi / phi.sum(axis=0), alpha)


def read_ldatrain(output: Path, vocabulary: Vocabulary, ldamodel: Path) -> Model:
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        flags = ["--model", output, "--format", "csv", "--output", folder / "csv"]
        run_timed([ldamodel, "export", *flags], folder / "log")
        return read_csv_export(folder / "csv", vocabulary)


def read_mallet(folder: Path, vocabulary: Vocabulary, beta: float | None = None) -> Model:
    """The counts are in counts.txt, alpha in keys.txt, and any learned beta in train.log."""
    with (folder / "keys.txt").open(encoding="utf-8") as lines:
        alpha = np.array([line.split("\t")[1] for line in lines], np.float64)
    if beta is None:
        beta = float(re.findall(r"\[beta: (\S+)\]", (folder / "train.log").read_text("utf-8"))[-1])
    phi = np.full((len(vocabulary), len(alpha)), beta)
    with (folder / "counts.txt").open(encoding="utf-8") as lines:
        for line in lines:
            _, word, *entries = line.split()
            row = phi[vocabulary[word]]
            for entry in entries:
                topic, count = entry.split(":")
                row[int(topic)] += int(count)
    return Model(phi / phi.sum(axis=0), alpha)


def from_arrays(
    words: Iterable[str], topic_words: ArrayLike, alpha: ArrayLike, vocabulary: Vocabulary
) -> Model:
    """`topic_words` is [topics][words], in the order of `words`."""
    rows = [vocabulary[word] for word in words]
    if len(rows) != len(vocabulary):
        raise ValueError(f"the trainer kept {len(rows)} words of {len(vocabulary)}")
    phi = np.asarray(topic_words, np.float64).T[np.argsort(rows)]
    return Model(phi / phi.sum(axis=0), np.asarray(alpha, np.float64))
