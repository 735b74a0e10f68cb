"""Threads and ranks, on raw text with the default sampler: speed, peak memory and bytes sent."""

from __future__ import annotations

import argparse
import hashlib
import os
import re
import subprocess
import time
from dataclasses import dataclass
from pathlib import Path
from statistics import median

import corpora
import options
import trainers


@dataclass(frozen=True)
class Measured:
    training_seconds: float
    whole_seconds: float
    peak_mb: float  # of the largest rank
    bytes_per_token: float
    digest: str


def measure(flags: list[object], ranks: int, threads: int, work: Path) -> Measured:
    """With no ranks, it runs the plain program."""
    peaks, out = work / "peaks.txt", work / "scaling"
    peaks.unlink(missing_ok=True)
    command: list[object] = []
    if ranks > 0:
        command = ["mpirun", "--allow-run-as-root", "--oversubscribe", "--bind-to", "none"]
        command += ["--mca", "pml", "ob1", "--mca", "btl", "self,vader", "-n", ranks]
        if ranks * threads > len(os.sched_getaffinity(0)):
            command += ["--mca", "mpi_yield_when_idle", 1]
    command += ["/usr/bin/time", "-f", "%M", "-a", "-o", peaks]
    command += [corpora.BIN / ("ldatrain-mpi" if ranks > 0 else "ldatrain"), *flags]
    command += ["-o", out, f"--set=train.threads={threads}"]
    start = time.perf_counter()
    log = subprocess.run(list(map(str, command)), check=True, capture_output=True, text=True).stderr
    whole = time.perf_counter() - start
    last = trainers.last_point(out)
    tokens = int(re.findall(r"(\d+) tokens in", log)[0])
    sent = sum(map(int, re.findall(r"each other (\d+) bytes", log)))
    files = b"".join((out / name).read_bytes() for name in ("model.lda", "doc_topics.tsv"))
    peak = max(map(int, peaks.read_text().split())) * 1024 / 1e6
    return Measured(
        last.seconds,
        whole,
        peak,
        sent / tokens / last.iteration,
        hashlib.sha256(files).hexdigest()[:8],
    )


def compare(job: list[object], name: str, args: argparse.Namespace) -> None:
    """The shapes take turns, so that a slow spell of the machine favours none."""
    shapes = [tuple(map(int, shape.split("x"))) for shape in args.shapes]
    flags = [*job, *corpora.raw_files(name, args.corpora)]
    rounds = [
        [measure(flags, ranks, threads, args.work) for ranks, threads in shapes]
        for _ in range(args.rounds)
    ]
    (tiny := args.work / "tiny.txt").write_text("red fox\nblue jay\n")
    options.print_header(
        "ranks",
        "threads",
        "training s",
        "speed against the first (least to most)",
        "whole s",
        "peak MB",
        "MB on two documents",
        "bytes a token and iteration",
        "results",
    )
    for place, (ranks, threads) in enumerate(shapes):
        runs = [turns[place] for turns in rounds]
        speeds = [turns[0].training_seconds / turns[place].training_seconds for turns in rounds]
        options.print_row(
            ranks,
            threads,
            f"{median(run.training_seconds for run in runs):.1f}",
            f"{median(speeds):.2f} ({min(speeds):.2f} to {max(speeds):.2f})",
            f"{median(run.whole_seconds for run in runs):.1f}",
            f"{max(run.peak_mb for run in runs):.0f}",
            f"{measure([*job, tiny], ranks, threads, args.work).peak_mb:.0f}",
            f"{runs[0].bytes_per_token:.2f}",
            " ".join(sorted({run.digest for run in runs})),
        )


def main() -> None:
    flags = options.parser(__doc__)
    flags.set_defaults(names=["imdb-100k"], topics=[100])
    flags.add_argument("--iterations", default="auto")
    flags.add_argument("--rounds", type=int, default=3, help="times are medians of this many runs")
    flags.add_argument(
        "--shapes",
        nargs="+",
        default=["0x1", "0x2", "1x2", "2x1", "4x1"],
        help="RANKSxTHREADS; 0 ranks is the plain program",
    )
    args = flags.parse_args()
    if args.rounds < 1:
        flags.error("--rounds must be at least 1")
    args.work.mkdir(parents=True, exist_ok=True)
    print(options.processor())
    for name in args.names:
        for topics in args.topics:
            print(f"\n{name}, K={topics}, {args.iterations} iterations")
            compare(["-k", topics, f"--set=train.iterations={args.iterations}", "-i"], name, args)


if __name__ == "__main__":
    main()
