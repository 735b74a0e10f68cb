"""The commands by which a wrapper trains, for bin/mallet and for ldatrain-mallet."""

from __future__ import annotations

import itertools
import os
import time
from pathlib import Path

from process import run_measured


def use_its_java(mallet: Path) -> None:
    """A conda environment has its java beside the launcher."""
    os.environ["PATH"] = f"{mallet.parent.absolute()}{os.pathsep}{os.environ['PATH']}"


def write_instances(tokens: Path) -> Path:
    """Returns a copy of the lines of tokens, with a name and a label before each."""
    text = tokens.with_suffix(".named")
    with tokens.open(encoding="utf-8") as lines, text.open("w", encoding="utf-8") as out:
        out.writelines(f"{i}\t0\t{line}" for i, line in enumerate(lines))
    return text


def import_and_train(
    program: Path, text: Path, out: Path, settings: dict[str, object]
) -> tuple[float, float, str]:
    """Returns the seconds of both commands, the larger peak in megabytes, and the training log."""
    out.mkdir(exist_ok=True)
    importing: list[object] = ["import-file", "--preserve-case", "--keep-sequence"]
    importing += ["--token-regex", r"\S+", "--input", text, "--output", out / "corpus.mallet"]
    flags = settings | {
        "input": out / "corpus.mallet",
        "random-seed": 555,
        "output-state": out / "state.gz",
        "output-doc-topics": out / "docs.txt",
        "output-topic-keys": out / "keys.txt",
        "inferencer-filename": out / "inferencer",
        "word-topic-counts-file": out / "counts.txt",
    }
    training = ["train-topics", *itertools.chain(*((f"--{k}", v) for k, v in flags.items()))]
    start = time.perf_counter()
    _, import_peak = run_measured([program, *importing], out)
    log, peak = run_measured([program, *training], out)
    return time.perf_counter() - start, max(peak, import_peak), log
