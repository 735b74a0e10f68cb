"""Threads and ranks, on raw text with default settings: speed, peak memory and bytes exchanged."""

from __future__ import annotations

import hashlib
import os
import re
import subprocess
import time
from dataclasses import dataclass
from pathlib import Path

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


def main() -> None:
    flags = options.parser(__doc__)
    flags.set_defaults(names=["imdb-100k"], topics=[100])
    flags.add_argument("--iterations", type=int, default=100)
    flags.add_argument(
        "--shapes",
        nargs="+",
        default=["0x1", "0x2", "1x2", "2x1", "4x1"],
        help="RANKSxTHREADS; 0 ranks is the plain program",
    )
    args = flags.parse_args()
    args.work.mkdir(parents=True, exist_ok=True)
    print(options.processor())
    (tiny := args.work / "tiny.txt").write_text("red fox\nblue jay\n")
    for name in args.names:
        for topics in args.topics:
            print(f"\n{name}, K={topics}, {args.iterations} iterations")
            job: list[object] = ["-k", topics, f"--set=train.iterations={args.iterations}", "-i"]
            options.print_header(
                "ranks",
                "threads",
                "training s",
                "whole s",
                "peak MB",
                "MB on two documents",
                "bytes a token and iteration",
                "results",
            )
            for ranks, threads in (map(int, shape.split("x")) for shape in args.shapes):
                idle = measure([*job, tiny], ranks, threads, args.work)
                run = measure(
                    [*job, *corpora.raw_files(name, args.corpora)], ranks, threads, args.work
                )
                times = f"{run.training_seconds:.1f}", f"{run.whole_seconds:.1f}"
                memory = f"{run.peak_mb:.0f}", f"{idle.peak_mb:.0f}"
                options.print_row(
                    ranks, threads, *times, *memory, f"{run.bytes_per_token:.2f}", run.digest
                )


if __name__ == "__main__":
    main()
