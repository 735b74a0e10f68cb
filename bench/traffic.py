"""Counts what the CUDA kernels do to memory, by running them in the PTX interpreter."""

import argparse
import json
import os
import re
import subprocess
import tempfile
import time
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from pathlib import Path

from markdown_table import markdown_table

PROGRAMS = Path(__file__).resolve().parents[1] / "build" / "tests"
COLUMNS = ["sectors_read", "sectors_written", "sector_requests", "bank_conflicts", "instructions"]
HEADER = ["read", "written", "requests", "conflicts", "instructions"]


@dataclass(frozen=True)
class Launch:
    kernel: str  # without its namespaces and arguments
    counts: dict[str, int]


def read_launches(stats: Path) -> list[Launch]:
    """Those whose lines are complete."""
    text = stats.read_text() if stats.exists() else ""
    lines = [json.loads(line) for line in text.split("\n")[:-1]]
    names = [re.findall(r"(\w+)[<(]", line.pop("kernel"))[0] for line in lines]
    return list(map(Launch, names, lines))


def launches_of(
    program: str, *arguments: str, enough: Callable[[list[Launch]], bool] = lambda _: False
) -> tuple[list[Launch], str]:
    """The program's launches, until it ends or they are enough, and its log."""
    with tempfile.TemporaryDirectory() as folder:
        stats, log = Path(folder) / "stats.jsonl", Path(folder) / "log.txt"
        command: list[str | Path] = [PROGRAMS / program, *arguments]
        env = {**os.environ, "PTX_STATS": str(stats)}
        with (
            log.open("w") as out,
            subprocess.Popen(command, env=env, stdout=out, stderr=out) as run,
        ):
            while run.poll() is None and not enough(read_launches(stats)):
                time.sleep(0.1)
            failed = bool(run.returncode)
            run.kill()
        if failed or not stats.exists():
            raise SystemExit(f"{program} failed, or launched nothing:\n{log.read_text()}")
        return read_launches(stats), log.read_text()


def iteration_starts(launches: Sequence[Launch]) -> list[int]:
    return [i for i, launch in enumerate(launches) if launch.kernel == "prepare"]


def per_item(launches: Sequence[Launch], items: int) -> list[str]:
    totals = [sum(launch.counts[column] for launch in launches) / items for column in COLUMNS]
    return [f"{total:.3f}" for total in totals[:-1]] + [f"{totals[-1]:.0f}"]


def one_run(name: str) -> list[Launch]:
    """The launches of one repetition of a benchmark."""
    flags = [f"--benchmark_filter=^{name}/transfers:no", "--benchmark_min_time=0.000001"]
    launches, _ = launches_of("aliasbench-ptx", *flags)
    return list({launch.kernel: launch for launch in launches}.values())


def alias_tables(size: int, draws: int) -> Iterable[str]:
    steps, whole = [], []
    for weights in ["uniform", "powerlaw"]:
        for method in ["psa", "psa_plus"]:
            for pack in ["baseline", "shared", "weights", "chunked"]:
                name = f"build/{method}/cuda/{weights}/{size}"
                run = one_run(f"{name}/split:pary/pack:{pack}")
                whole.append([f"{weights}, {method}, {pack}", *per_item(run, size)])
                if (weights, method) == ("uniform", "psa"):
                    binary = one_run(f"{name}/split:binary/pack:{pack}")
                    steps.append([f"{pack}: binary split", *per_item(binary[-2:-1], size)])
                    steps.append([f"{pack}: p-ary split", *per_item(run[-2:-1], size)])
                    steps.append([f"{pack}: pack", *per_item(run[-1:], size)])
        batch = one_run(f"build/batch_psa_plus/cuda/{weights}/{size}")
        whole.append([f"{weights}, batch", *per_item(batch, size)])
    yield markdown_table(["step, per item", *HEADER], steps)
    yield markdown_table(["construction, per item", *HEADER], whole)

    samples = []
    for count in [draws // 100, draws]:
        for sampler in ["baseline", "sectioned", "limited", "shared"]:
            run = one_run(f"sample/{sampler}/cuda/uniform/{size}/draws:{count}")
            samples.append([f"{count:,} draws, {sampler}", *per_item(run, count)])
    yield markdown_table(["sampling, per draw", *HEADER], samples)


def train_table(corpus: Path, topics: int, iterations: int, settings: Sequence[str]) -> str:
    """Bytes for each token, by kernel, in the dearest and the last of a run's first iterations."""
    fixed = ["train.sampler=alias", "train.iterations=1000", "train.device=cuda"]
    fixed += ["train.log_every=0", *settings]
    with tempfile.TemporaryDirectory() as out:
        flags = ["-i", str(corpus), "-k", str(topics), "-o", out, *(f"--set={s}" for s in fixed)]
        launches, log = launches_of(
            "ldatrain-ptx", *flags, enough=lambda seen: len(iteration_starts(seen)) > iterations
        )
    tokens = int(re.findall(r"and (\d+) tokens in", log)[0])
    starts = iteration_starts(launches)
    length = starts[1] - starts[0]
    runs = [launches[start : start + length] for start in starts[:iterations]]

    def moved(run: Sequence[Launch], *columns: str) -> float:
        return 32 * sum(launch.counts[c] for launch in run for c in columns) / tokens

    dearest = max(runs, key=lambda run: moved(run, *COLUMNS[:2]))
    rows = []
    for kernel in [*dict.fromkeys(launch.kernel for launch in dearest), "all"]:
        own, last = ([x for x in run if kernel in (x.kernel, "all")] for run in (dearest, runs[-1]))
        cells = [moved(own, COLUMNS[0]), moved(own, COLUMNS[1]), moved(last, *COLUMNS[:2])]
        rows.append([kernel, *(f"{cell:.1f}" for cell in cells), *per_item(own, tokens)[2:]])
    doubles = sum(launch.counts["fp64_instructions"] for launch in launches)
    return (
        markdown_table([f"K={topics}", "read", "written", "both, last", *HEADER[2:]], rows)
        + f"\n\nThe dearest iteration is number {runs.index(dearest) + 1}. Each has {length} "
        + f"launches. FP64 instructions: {doubles}.\n{re.findall('device: .*', log)[0]}"
    )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    jobs = parser.add_subparsers(dest="job", required=True)
    alias = jobs.add_parser("alias", help="each variant of construction and sampling")
    alias.add_argument("--size", type=int, default=10**6)
    alias.add_argument("--draws", type=int, default=10**7)
    train = jobs.add_parser("train", help="each kernel of a two-pass iteration")
    train.add_argument("corpus", type=Path)
    train.add_argument("--topics", type=int, default=100)
    train.add_argument("--iterations", type=int, default=12, help="how many to count")
    train.add_argument("--set", action="append", default=[], metavar="KEY=VALUE")
    arguments = parser.parse_args()
    if arguments.job == "alias":
        print("\n\n".join(alias_tables(arguments.size, arguments.draws)))
    else:
        print(train_table(arguments.corpus, arguments.topics, arguments.iterations, arguments.set))


if __name__ == "__main__":
    main()
