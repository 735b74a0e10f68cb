"""Each trainer's default run as a timed command, from a file of tokens to its outputs."""

from __future__ import annotations

import os
import shutil
import sys
import tempfile
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path

import numpy as np

import model_files
from process import Seconds, run_timed
from topic_scores import Model, Scorer

KEEP_THE_TOKENS = [
    "corpus.format=lines",
    "preprocess.tokenizer=whitespace",
    "preprocess.stopwords=none",
    "preprocess.min_length=0",
    "preprocess.min_df=1",
    "preprocess.max_df=1.0",
]

Run = tuple[Seconds, Model]


@dataclass(frozen=True)
class Job:
    scorer: Scorer
    topics: int
    seed: int
    threads: int

    def empty_folder(self, trainer: str) -> Path:
        """Beside the tokens. It is kept, so that the topics can be read."""
        folder = self.scorer.train.parent / f"{trainer}-{self.topics}-{self.seed}"
        shutil.rmtree(folder, ignore_errors=True)
        folder.mkdir()
        return folder


def run_ldatrain(job: Job, programs: Path) -> Run:
    out = job.empty_folder("ldatrain")
    settings = [*KEEP_THE_TOKENS, f"train.seed={job.seed}", f"train.threads={job.threads}"]
    command = [programs / "ldatrain", "-i", job.scorer.train, "-k", job.topics, "-o", out]
    command += [f"--set={setting}" for setting in settings]
    seconds = run_timed(command, out.with_suffix(".log"))
    return seconds, model_files.read_ldatrain(out, job.scorer.vocabulary, programs / "ldamodel")


def _flags(options: Mapping[str, object]) -> list[str]:
    return [part for name, value in options.items() for part in (f"--{name}", str(value))]


def mallet_commands(
    tokens: Path, out: Path, topics: object, seed: object, threads: int
) -> dict[str, list[str]]:
    """The arguments of MALLET's two steps, by the name of the step's log."""
    reading = {"input": tokens, "output": out / "c.mallet", "token-regex": r"\S+"}
    reading |= {"line-regex": "^(.*)$", "name": "0", "label": "0", "data": "1"}
    training = {
        "input": out / "c.mallet",
        "num-topics": topics,
        "num-iterations": 1000,
        "optimize-interval": 10,
        "random-seed": seed,
        "num-threads": threads,
        "show-topics-interval": 0,
        "word-topic-counts-file": out / "counts.txt",
        "output-topic-keys": out / "keys.txt",
        "output-doc-topics": out / "docs.txt",
    }
    return {
        "import.log": ["import-file", *_flags(reading), "--keep-sequence"],
        "train.log": ["train-topics", *_flags(training)],
    }


def run_mallet(job: Job, launcher: Path) -> Run:
    out = job.empty_folder("mallet")
    # A conda environment has its java beside the launcher.
    env = {"PATH": f"{launcher.parent}{os.pathsep}{os.environ['PATH']}"}
    seconds = Seconds(0, 0)
    steps = mallet_commands(job.scorer.train, out, job.topics, job.seed, job.threads)
    for log, arguments in steps.items():
        seconds += run_timed([launcher, *arguments], out / log, env)
    for large in ("c.mallet", "docs.txt"):
        (out / large).unlink()
    return seconds, model_files.read_mallet(out, job.scorer.vocabulary)


def run_peer(job: Job, peer: str) -> Run:
    script = Path(__file__).with_name("peer_default.py")
    with tempfile.TemporaryDirectory(dir=job.scorer.train.parent) as folder:
        out = Path(folder) / "model.npz"
        arguments = [peer, job.scorer.train, job.topics, job.seed, job.threads, out]
        seconds = run_timed([sys.executable, script, *arguments], out.with_suffix(".log"))
        with np.load(out) as saved:
            words, topic_words, alpha = saved["words"], saved["topic_words"], saved["alpha"]
    return seconds, model_files.from_arrays(words, topic_words, alpha, job.scorer.vocabulary)
