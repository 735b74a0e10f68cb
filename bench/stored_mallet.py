"""Keeps MALLET's results in the repository, because its runs take hours."""

from __future__ import annotations

import shlex
from dataclasses import replace
from pathlib import Path

from default_results import STORED_MALLET, Result, Results, SeedResult
from whole_commands import mallet_commands


def mallet_version(launcher: Path) -> str:
    """MALLET cannot print its version, but conda records it."""
    records = (launcher.parent.parent / "conda-meta").glob("mallet-*.json")
    return next((record.name.split("-")[1] for record in records), "unknown")


def store(result: Result) -> None:
    """`result` is from one thread. Its CPU seconds are kept, since other load moves them least."""
    seeds = [
        SeedResult(s.seed, None, round(s.cpu_seconds, 2), round(s.perplexity, 3), round(s.npmi, 5))
        for s in result.seeds
    ]
    agreement = None if result.agreement is None else round(result.agreement, 5)
    stored = Results.read(STORED_MALLET)
    steps = mallet_commands(Path("train.txt"), Path(), "K", "SEED", threads=1)
    stored.commands = [shlex.join(["mallet", *arguments]) for arguments in steps.values()]
    trainer = "MALLET (stored; CPU seconds of one thread)"
    stored.put(replace(result, trainer=trainer, seeds=seeds, agreement=agreement))
    stored.defaults.sort(key=lambda row: (row.cell.corpus, row.cell.topics))
    stored.write(STORED_MALLET)
