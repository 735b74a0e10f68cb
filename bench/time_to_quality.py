"""Time to quality and peak memory, for ldatrain and its peers in one run.

Time to quality is the training seconds until the joint log-likelihood per token is within 0.02
of what exact Gibbs sampling has after 200 sweeps. docs/reference/benchmarks.md has the details.
"""

from __future__ import annotations

import argparse
import json
import re
import signal
from collections.abc import Callable, Iterable, Iterator
from contextlib import closing
from dataclasses import asdict, dataclass
from functools import partial
from pathlib import Path

import corpora
import options
import race_plot
import reference
import trainers
from process import run_measured
from scoring import Settings
from trainers import Case, Peer, Point

PYTHON_PEERS = [
    "tomotopy:partition",
    "tomotopy:copy_merge",
    "topica:sparse",
    "topica:warp",
    "topica:lightlda",
]


@dataclass(frozen=True)
class Result:
    trainer: str
    reached: bool
    end: Point
    peak_mb: float
    curve: list[Point]


def follow(points: Iterable[Point], target: float, limit: float) -> tuple[bool, Point]:
    """Where a run crosses `target`, between two of its reports; or where it is after `limit` s."""
    before = None
    for point in points:
        if point.loglik >= target:
            if before is None:
                return True, point
            part = (target - before.loglik) / (point.loglik - before.loglik)
            iteration = before.iteration + part * (point.iteration - before.iteration)
            seconds = before.seconds + part * (point.seconds - before.seconds)
            return True, Point(iteration, seconds, target)
        if point.seconds > limit:
            return False, point
        before = point
    raise RuntimeError("the trainer stopped reporting")


def time_ldatrain(case: Case, target: float) -> Result:
    """The schedule depends on a run's length, so ever longer whole runs are tried."""
    iterations, runs = 40, []
    while True:
        point, peak = trainers.run_ldatrain(case, iterations)
        runs.append(point)
        if point.loglik >= target or iterations > 10 * reference.SWEEPS:
            return Result("ldatrain", point.loglik >= target, point, peak, runs)
        iterations += iterations // (3 if target - point.loglik > 0.04 else 7)


def time_peer(name: str, peer: Peer, target: float, limit: float) -> Result:
    curve: list[Point] = []

    def noted(points: Iterable[Point]) -> Iterator[Point]:
        for point in points:
            curve.append(point)
            yield point

    with closing(peer.process.lines()) as lines:
        reached, point = follow(noted(peer.parse(lines)), target, limit)
    return Result(name, reached, point, peer.process.peak_mb, curve)


def peers_of(args: argparse.Namespace) -> dict[str, Callable[[Case], Peer]]:
    peers: dict[str, Callable[[Case], Peer]] = {}
    for peer in args.peers:
        name, variant = peer.split(":")
        peers[peer] = partial(trainers.python_peer, name=name, variant=variant)
    if args.warplda:
        peers["WarpLDA"] = partial(trainers.warplda, programs=args.warplda)
    if args.mallet:
        peers["MALLET"] = partial(trainers.mallet, launcher=args.mallet)
    return peers


def race(case: Case, target: float, args: argparse.Namespace) -> list[Result]:
    name, tokens = case.tokens.path.stem, len(case.tokens.words)
    print(f"\n{name}, K={case.settings.topics}: {tokens} tokens, target {target:.4f}")
    options.print_header("trainer", "seconds", "x ldatrain", "iterations", "loglik", "peak MB")
    results: list[Result] = []

    def show(result: Result) -> None:
        results.append(result)
        end, more = result.end, "" if result.reached else "> "
        ratio = end.seconds / results[0].end.seconds
        cells = [f"{more}{end.seconds:.1f}", f"{more}{ratio:.1f}", f"{end.iteration:.0f}"]
        options.print_row(result.trainer, *cells, f"{end.loglik:.3f}", f"{result.peak_mb:.0f}")

    show(time_ldatrain(case, target))
    limit = results[0].end.seconds * args.give_up
    for peer, start in peers_of(args).items():
        show(time_peer(peer, start(case), target, limit))
        if results[-1].reached and not args.finish_all:
            limit = min(limit, results[-1].end.seconds)
    return results


def measure_whole_job(name: str, topics: int, args: argparse.Namespace) -> None:
    """Loading speed and peak memory from the raw files, with the default outputs."""
    command = [corpora.BIN / "ldatrain", "-i", *corpora.raw_files(name, args.corpora), "-k", topics]
    command += ["-o", args.work / "whole", f"--set=train.threads={args.threads}"]
    command += ["--set=train.sampler=alias", "--set=train.iterations=40"]
    log, peak = run_measured(command, args.work)
    (args.work / "whole" / "doc_topics.tsv").unlink()
    loaded = re.search(r"(\d+) tokens in (\S+) s", log)
    assert loaded is not None
    text = re.search(r"(\S+) MB of text", log)
    speed = f"{float(text[1]) / float(loaded[2]):.0f}" if text else "not text"
    options.print_row(name, topics, speed, f"{peak:.0f}", f"{peak * 1e6 / int(loaded[1]):.1f}")


def main() -> None:
    flags = options.parser(__doc__)
    flags.add_argument("--peers", nargs="*", choices=PYTHON_PEERS, default=PYTHON_PEERS)
    flags.add_argument("--warplda", type=Path, help="the folder of its `warplda` and `format`")
    flags.add_argument("--mallet", type=Path, help="its bin/mallet")
    flags.add_argument(
        "--give-up", type=float, default=50, help="stop a peer at this many times our seconds"
    )
    flags.add_argument(
        "--finish-all", action="store_true", help="do not stop peers that a faster one has beaten"
    )
    args = flags.parse_args()
    # Peers train without end, so any way out must unwind and stop them.
    for stop in (signal.SIGINT, signal.SIGTERM, signal.SIGHUP):
        signal.signal(stop, signal.default_int_handler)
    args.work.mkdir(parents=True, exist_ok=True)
    print(f"{options.processor()}; {args.threads} threads")

    races = []
    with (args.work / "results.jsonl").open("w") as results:
        for name in args.names:
            tokens = corpora.prepare(name, args.corpora, args.work)
            for topics in args.topics:
                case = Case(tokens, Settings(topics), args.threads, args.work)
                target = reference.target(tokens, case.settings)
                races.append(race_plot.Race(f"{name}, K={topics:,}", target, {}))
                for result in race(case, target, args):
                    races[-1].curves[result.trainer] = result.curve
                    row = {"corpus": name, "topics": topics} | asdict(result)
                    print(json.dumps(row), file=results, flush=True)
                race_plot.draw(races, args.work / "time-to-quality.png")

    options.print_header("raw corpus", "K", "loading, MB/s", "peak MB", "bytes a token")
    for name in args.names:
        measure_whole_job(name, min(max(args.topics), 1000), args)


if __name__ == "__main__":
    main()
