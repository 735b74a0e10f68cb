"""Default against default: the seconds of whole commands, and the scores of their topics.

A cell is a corpus with a number of topics. docs/reference/benchmarks.md has the method.
"""

from __future__ import annotations

import argparse
import importlib.metadata
import shlex
import subprocess
import sys
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import partial
from pathlib import Path

import options
import peer_race
import stored_mallet
from corpora import BIN
from default_report import report
from default_results import OURS, Cell, Race, Result, Results, SeedResult
from peer_default import PEERS
from token_corpora import CORPORA, write_split
from topic_scores import Scorer, agreement
from whole_commands import Job, Run, run_ldatrain, run_mallet, run_peer


@dataclass(frozen=True)
class Contest:
    cell: Cell
    scorer: Scorer

    def measure(
        self, trainer: str, version: str, run: Callable[[Job], Run], seeds: int, threads: int
    ) -> Result:
        models, scores = [], []
        for seed in range(1, seeds + 1):
            seconds, model = run(Job(self.scorer, self.cell.topics, seed, threads))
            perplexity, npmi = self.scorer.perplexity(model), self.scorer.npmi(model)
            models.append(model)
            scores.append(SeedResult(seed, seconds.wall, seconds.cpu, perplexity, npmi))
            figures = f"{seconds.wall:.2f} s, perplexity {perplexity:.1f}, NPMI {npmi:.3f}"
            print(f"{self.cell}: {trainer}, seed {seed}: {figures}", file=sys.stderr)
        where = options.processor()
        return Result(self.cell, trainer, version, where, threads, scores, agreement(models))

    def mallet(self, args: argparse.Namespace) -> Result:
        """The faster of one thread and all, since more threads slow it on small corpora."""
        version = stored_mallet.mallet_version(args.mallet)
        run = partial(run_mallet, launcher=args.mallet.absolute())
        tries = [
            self.measure("MALLET", version, run, args.mallet_seeds or args.seeds, threads)
            for threads in sorted({1, args.threads})
        ]
        if args.store_mallet:
            stored_mallet.store(tries[0])
        return min(tries, key=lambda result: result.seconds)

    def results(self, args: argparse.Namespace) -> Iterator[Result | Race]:
        version = subprocess.check_output([args.bin / OURS, "--version"], text=True).strip()
        run = partial(run_ldatrain, programs=args.bin)
        ours = self.measure(OURS, version.removeprefix(f"{OURS} "), run, args.seeds, args.threads)
        yield ours
        if args.mallet:
            yield self.mallet(args)
        for peer in args.peers:
            version = importlib.metadata.version(peer)
            threads = 1 if peer == "pyrmallet" else args.threads
            seeds = args.peer_seeds or args.seeds
            yield self.measure(peer, version, partial(run_peer, peer=peer), seeds, threads)
        for variant in args.race:
            job = Job(self.scorer, self.cell.topics, 1, args.threads)
            points = peer_race.race(job, variant, args.give_up * ours.seconds, ours.perplexity)
            yield Race(self.cell, variant, ours.seconds, ours.perplexity, points)


def positive(text: str) -> int:
    if int(text) < 1:
        raise argparse.ArgumentTypeError("must be at least 1")
    return int(text)


def arguments() -> argparse.Namespace:
    flags = options.parser(__doc__, CORPORA)
    flags.set_defaults(names=list(CORPORA), topics=None)
    flags.epilog = "Without --topics, text is run at K=20 and 100, and pbmc at K=20."
    add = flags.add_argument
    add("--bin", type=Path, default=BIN, help="the folder of ldatrain and ldamodel")
    add("--results", type=Path, help="the JSON file to add to; WORK/default.json if not given")
    add("--seeds", type=positive, default=3, help="how many, from seed 1")
    add("--peers", nargs="*", choices=PEERS, default=list(PEERS), help="to run at their defaults")
    add("--peer-seeds", type=positive, help="fewer seeds for those peers")
    add("--mallet", type=Path, help="its bin/mallet, to run it and not use its stored results")
    add("--mallet-seeds", type=positive, help="fewer seeds for MALLET")
    add("--store-mallet", action="store_true", help="replace its stored results with this run's")
    add(
        "--race",
        nargs="*",
        choices=peer_race.VARIANTS,
        help=f"peers to race to our perplexity; with no names, {', '.join(peer_race.USUAL)}",
    )
    add("--give-up", type=float, default=10, help="end a race at this many times our seconds")
    args = flags.parse_args()
    if args.store_mallet and not args.mallet:
        flags.error("--store-mallet needs --mallet")
    args.bin = args.bin.absolute()
    for program in (args.bin / OURS, args.bin / "ldamodel", args.mallet):
        if program and not program.is_file():
            flags.error(f"{program} is missing")
    args.race = [] if args.race is None else args.race or peer_race.USUAL
    args.results = args.results or args.work / "default.json"
    return args


def main() -> None:
    args = arguments()
    folders = {name: write_split(name, args.corpora, args.work) for name in args.names}
    args.results.parent.mkdir(parents=True, exist_ok=True)
    results = Results.read(args.results)
    results.commands.append(shlex.join(["bench/run", "default", *sys.argv[1:]]))
    cells = []
    for name, folder in folders.items():
        scorer = Scorer(folder)
        for topics in args.topics or ([20] if name == "pbmc" else [20, 100]):
            cells.append(Cell(name, topics, scorer.digest))
            for result in Contest(cells[-1], scorer).results(args):
                results.put(result)
                results.write(args.results)
    report(results.comparable(lambda cell: cell in cells, stored=not args.mallet), args.results)


if __name__ == "__main__":
    # Idle BLAS threads spin after the scorer has used them, and would slow the next trainer.
    with importlib.import_module("threadpoolctl").threadpool_limits(1):
        main()
