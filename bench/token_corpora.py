"""The corpora of `bench/run default`, as lists of tokens that no trainer had a hand in."""

from __future__ import annotations

import csv
import gzip
import json
import re
from collections import Counter
from collections.abc import Callable, Iterable
from pathlib import Path
from typing import TextIO

import scipy.io
from sklearn.feature_extraction.text import ENGLISH_STOP_WORDS

Documents = list[list[str]]


def _open(path: Path) -> TextIO:
    if path.suffix == ".gz":
        return gzip.open(path, "rt", encoding="utf-8", newline="")
    return path.open(encoding="utf-8", newline="")


def _tokenize(texts: Iterable[str]) -> Documents:
    """Keeps words of three letters or more that are in at least 5 documents and at most half."""
    documents = [re.findall("[a-z]{3,}", text.lower()) for text in texts]
    frequency = Counter(word for document in documents for word in set(document))
    kept = {word for word, count in frequency.items() if 5 <= count <= len(documents) / 2}
    kept -= ENGLISH_STOP_WORDS
    return [[word for word in document if word in kept] for document in documents]


def _last_column(path: Path) -> Documents:
    with _open(path) as lines:
        next(lines)
        return _tokenize(line.rsplit("\t", 1)[1] for line in lines)


def _bbc(path: Path) -> Documents:
    with _open(path) as lines:
        return _tokenize(row["text"] for row in csv.DictReader(lines))


def _agnews(path: Path) -> Documents:
    with _open(path) as lines:
        return _tokenize(" ".join(row[1:]) for row in csv.reader(lines))


def _json_lines(path: Path) -> Documents:
    with _open(path) as lines:
        return _tokenize(json.loads(line)["text"] for line in lines)


def _uci(path: Path) -> Documents:
    words = path.with_name(f"vocab.{path.parent.name}.txt").read_text(encoding="utf-8").split()
    with _open(path) as lines:
        documents: Documents = [[] for _ in range(int(next(lines)))]
        next(lines), next(lines)
        for line in lines:
            document, word, count = map(int, line.split())
            documents[document - 1] += [words[word - 1]] * count
    return documents


def _cells(path: Path) -> Documents:
    cells = scipy.io.mmread(path).T.tocsr()
    return [[f"g{gene}" for gene in cell.indices.repeat(cell.data)] for cell in cells]


CORPORA: dict[str, tuple[str, Callable[[Path], Documents]]] = {
    "stackoverflow-titles": ("titles.tsv.gz", _last_column),
    "agnews": ("test.csv", _agnews),
    "bbc": ("bbc.csv", _bbc),
    "poliblog": ("poliblog.tsv.gz", _last_column),
    "kos": ("docword.kos.txt.gz", _uci),
    "nips": ("docword.nips.txt.gz", _uci),
    "20ng": ("20ng.jsonl.gz", _json_lines),
    "pbmc": ("matrix.mtx.gz", _cells),
}


def write_split(name: str, corpora: Path, work: Path) -> Path:
    """Returns a folder with train.txt and test.txt, which has every tenth document."""
    folder = work / name
    if (folder / "train.txt").exists():
        return folder
    file, read = CORPORA[name]
    if not (corpora / name / file).exists():
        raise SystemExit(f"{corpora / name / file} is missing; see docs/reference/benchmarks.md")
    lines = [" ".join(document) + "\n" for document in read(corpora / name / file) if document]
    folder.mkdir(parents=True, exist_ok=True)
    (folder / "test.txt").write_text("".join(lines[::10]), encoding="utf-8")
    partial = folder / "train.partial"
    partial.write_text("".join(line for i, line in enumerate(lines) if i % 10), encoding="utf-8")
    partial.rename(folder / "train.txt")
    return folder
