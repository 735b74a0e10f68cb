"""The benchmark corpora, turned into the tokens that every trainer gets."""

from __future__ import annotations

import gzip
import itertools
import subprocess
from collections.abc import Iterator
from pathlib import Path

import numpy as np

from scoring import Integers, Tokens

BIN = Path(__file__).resolve().parent.parent / "build" / "bin"

FILES = {
    "kos": "kos/docword.kos.txt.gz",
    "nips": "nips/docword.nips.txt.gz",
    "20ng": "20ng/20ng.jsonl.gz",
    "imdb-100k": "imdb-100k/imdb.part*.txt.zst",
    "agnews": "agnews/test.csv",
}


def raw_files(name: str, corpora: Path) -> list[Path]:
    files = sorted(corpora.glob(FILES[name]))
    if not files:
        raise SystemExit(f"{corpora / FILES[name]} is missing; see docs/reference/benchmarks.md")
    return files


def _state_rows(state: Path) -> Iterator[list[str]]:
    with gzip.open(state, "rt", encoding="utf-8") as lines:
        yield from (line.split() for line in lines if not line.startswith("#"))


def state_topics(state: Path) -> Integers:
    """The topics of a state file in MALLET's layout."""
    return np.fromiter((int(row[-1]) for row in _state_rows(state)), dtype=np.int64)


def prepare(name: str, corpora: Path, work: Path) -> Tokens:
    """Reads a corpus with ldatrain's defaults, once, and keeps its documents that have words."""
    path = work / f"{name}.txt"
    if not path.exists():
        out = work / "tokens"
        settings = ["train.iterations=1", "output.state=true", "output.doc_topics=none"]
        settings += ["train.sampler=alias", "output.report=false", "train.checkpoint_every=0"]
        command = [BIN / "ldatrain", "-q", "-k", "1", "-o", out, "-i", *raw_files(name, corpora)]
        command += [f"--set={setting}" for setting in settings]
        subprocess.run(list(map(str, command)), check=True, stdout=subprocess.DEVNULL)
        partial = path.with_suffix(".partial")
        with partial.open("w", encoding="utf-8") as text:
            for _, rows in itertools.groupby(_state_rows(out / "state.gz"), lambda row: row[0]):
                print(*(row[4] for row in rows), file=text)
        partial.rename(path)
    return Tokens.read(path)
