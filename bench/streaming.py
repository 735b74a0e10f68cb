"""ldainfer's memory for more lines, and the time in which it answers a line on a pipe."""

from __future__ import annotations

import argparse
import statistics
import subprocess
import tempfile
import time
from pathlib import Path

import options
from corpora import BIN
from process import run_measured


def answer_times(model: Path, lines: list[bytes]) -> list[float]:
    """In milliseconds, from the first line on."""
    command = [
        str(BIN / "ldainfer"),
        "-q",
        "-m",
        str(model),
        "-i",
        "-",
        "-s",
        "corpus.format=lines",
    ]
    times = []
    with subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE) as process:
        assert process.stdin is not None
        assert process.stdout is not None
        process.stdout.readline()  # the header says that it is ready
        for line in lines:
            start = time.perf_counter()
            process.stdin.write(line)
            process.stdin.flush()
            process.stdout.readline()
            times.append(1000 * (time.perf_counter() - start))
    return times


def main() -> None:
    flags = argparse.ArgumentParser(description=__doc__)
    flags.add_argument("--model", type=Path, required=True)
    flags.add_argument("--input", type=Path, required=True, help="a document on each line")
    flags.add_argument("--beside", type=Path, help="another ldainfer, such as a release's")
    args = flags.parse_args()
    text = args.input.read_bytes()
    lines = text.splitlines(keepends=True)
    print(options.processor())
    options.print_header("program", "lines", "seconds", "MB")
    with tempfile.TemporaryDirectory() as folder:
        work = Path(folder)
        for copies in 1, 10:
            (work / "in.txt").write_bytes(text * copies)
            for program in filter(None, (BIN / "ldainfer", args.beside)):
                command = [program, "-m", args.model, "-i", work / "in.txt", "-o", work / "out.tsv"]
                start = time.perf_counter()
                _, peak = run_measured(command, work)
                seconds = time.perf_counter() - start
                options.print_row(program, copies * len(lines), f"{seconds:.1f}", f"{peak:.0f}")
    times = answer_times(args.model, lines[:1000])
    print(
        f"\nA piped line is answered in {statistics.median(times):.2f} ms at the median, "
        f"{times[0]:.1f} ms for the first, and {max(times[1:]):.1f} ms at most after that."
    )


if __name__ == "__main__":
    main()
