"""How each trainer is run, and how its progress is read."""

from __future__ import annotations

import json
import re
import subprocess
import sys
import time
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from pathlib import Path

from corpora import BIN
from process import Endless, run_measured
from scoring import Settings, Tokens


@dataclass(frozen=True)
class Case:
    tokens: Tokens
    settings: Settings
    threads: int
    work: Path


@dataclass(frozen=True)
class Point:
    iteration: float
    seconds: float
    loglik: float


@dataclass(frozen=True)
class Peer:
    process: Endless
    parse: Callable[[Iterator[str]], Iterator[Point]]


def ldatrain_flags(case: Case, iterations: int, state: bool = False) -> list[object]:
    """For a whole run with the plain alias schedule, into work/ldatrain."""
    settings = {
        "corpus.format": "lines",
        "preprocess.tokenizer": "whitespace",
        "preprocess.lowercase": False,
        "preprocess.stopwords": "none",
        "preprocess.min_length": 0,
        "preprocess.min_df": 1,
        "preprocess.max_df": 1,
        "model.topics": case.settings.topics,
        "model.alpha": case.settings.alpha,
        "model.beta": case.settings.beta,
        "model.optimize_priors": False,
        "train.sampler": "alias",
        "train.iterations": iterations,
        "train.threads": case.threads,
        "train.log_every": 0,
        "train.checkpoint_every": 0,
        "output.doc_topics": "none",
        "output.report": False,
        "output.state": state,
    }
    sets = [f"--set={key}={value}" for key, value in settings.items()]
    return ["-i", case.tokens.path, "-o", case.work / "ldatrain", *sets]


def last_point(folder: Path) -> Point:
    last = json.loads((folder / "metrics.jsonl").read_text().splitlines()[-1])
    return Point(last["iteration"], last["seconds"], last["loglik_per_token"])


def run_ldatrain(case: Case, iterations: int, state: bool = False) -> tuple[Point, float]:
    """That run's last point, and its peak MB."""
    _, peak = run_measured([BIN / "ldatrain", *ldatrain_flags(case, iterations, state)], case.work)
    return last_point(case.work / "ldatrain"), peak


def python_peer(case: Case, name: str, variant: str) -> Peer:
    def parse(lines: Iterator[str]) -> Iterator[Point]:
        for line in lines:
            if re.fullmatch(r"\d+ \S+ \S+\n", line):
                yield Point(*map(float, line.split()))

    s = case.settings
    script = Path(__file__).with_name("python_peer.py")
    arguments = [name, variant, case.tokens.path, s.topics, s.alpha, s.beta, case.threads]
    return Peer(Endless([sys.executable, script, *arguments]), parse)


def warplda(case: Case, programs: Path) -> Peer:
    def parse(lines: Iterator[str]) -> Iterator[Point]:
        seconds = 0.0
        for line in lines:
            if found := re.match(r"Iteration (\d+), (\S+) s,.*\(per token\) (\S+)", line):
                seconds += float(found[2])
                yield Point(int(found[1]) + 1, seconds, float(found[3]))

    prefix = case.work / case.tokens.path.stem
    if not prefix.with_suffix(".bin").exists():
        subprocess.run(
            [programs / "format", "-input", case.tokens.path, "-prefix", prefix, "-skip", "0"],
            check=True,
            capture_output=True,
        )
    s = case.settings
    command = [programs / "warplda", "-prefix", prefix, "-niter", 10**6, "-k", s.topics]
    command += ["-alpha", s.alpha * s.topics, "-beta", s.beta]
    return Peer(Endless(command, {"OMP_NUM_THREADS": str(case.threads)}), parse)


def mallet(case: Case, launcher: Path) -> Peer:
    def parse(lines: Iterator[str]) -> Iterator[Point]:
        # MALLET logs the end of each iteration, and then any likelihood. The gap is its scoring.
        seconds, mark = 0.0, time.perf_counter()
        for line in lines:
            now = time.perf_counter()
            if re.fullmatch(r"\d+m?s\s*", line) or line.startswith("total tokens"):
                seconds += now - mark
            if found := re.match(r"<(\d+)> LL/token: (\S+)", line):
                yield Point(int(found[1]), seconds, float(found[2]))
            mark = now

    logging = case.work / "mallet-logging.properties"
    logging.write_text(
        "handlers=java.util.logging.ConsoleHandler\n"
        "java.util.logging.ConsoleHandler.level=FINE\n"
        "java.util.logging.SimpleFormatter.format=%5$s%n\n"
        "cc.mallet.topics.ParallelTopicModel.level=FINE\n"
    )
    java = f"-da -Duser.language=en -Djava.util.logging.config.file={logging}"
    env = {"MALLET_MEMORY": "8g", "_JAVA_OPTIONS": java}
    imported = case.work / f"{case.tokens.path.stem}.mallet"
    if not imported.exists():
        as_it_is = ["--line-regex", "^()()(.*)$", "--token-regex", r"\S+", "--preserve-case"]
        command = [launcher, "import-file", "--input", case.tokens.path, "--output", imported]
        subprocess.run(
            ["env", "MALLET_MEMORY=8g", *map(str, command), "--keep-sequence", *as_it_is],
            check=True,
            capture_output=True,
        )
    s = case.settings
    options = {
        "input": imported,
        "num-topics": s.topics,
        "alpha": s.alpha * s.topics,
        "beta": s.beta,
        "optimize-interval": 0,
        "num-iterations": 10**6,
        "num-threads": case.threads,
        "show-topics-interval": 0,
        "random-seed": 1,
    }
    flags = [part for key, value in options.items() for part in (f"--{key}", value)]
    return Peer(Endless([launcher, "train-topics", *flags], env), parse)
