"""Exact Gibbs sampling, and the likelihoods that it sets as targets."""

from __future__ import annotations

import hashlib
import json
import statistics
import subprocess
import tempfile
from pathlib import Path

import numpy as np

from corpora import BIN
from scoring import Integers, Settings, Tokens, log_likelihood

SWEEPS = 200
TOLERANCE = 0.02
LARGE_CORPUS = 5_000_000
MANY_TOPICS = 10_000
KEPT = Path(__file__).with_name("references.json")


def _arguments(settings: Settings, sweeps: int, seed: object) -> list[str]:
    return [str(value) for value in (settings.topics, settings.alpha, settings.beta, sweeps, seed)]


def exact_gibbs(
    tokens: Tokens, settings: Settings, sweeps: int, start: Integers | None = None, seed: int = 1
) -> Integers:
    with tempfile.TemporaryDirectory() as folder:
        files = [Path(folder) / "out"]
        if start is not None:
            files.append(Path(folder) / "start")
            start.astype(np.uint16).tofile(files[1])
        command = [
            BIN / "exact-reference",
            tokens.path,
            *_arguments(settings, sweeps, seed),
            *files,
        ]
        subprocess.run([str(part) for part in command], check=True)
        return np.fromfile(files[0], dtype=np.uint16).astype(np.int64)


def target(tokens: Tokens, settings: Settings) -> float:
    """The likelihood to reach. Its reference is computed once for given tokens, and then kept."""
    key = f"{tokens.path.stem} K={settings.topics}"
    digest = hashlib.sha256(tokens.path.read_bytes()).hexdigest()
    entry = json.loads(KEPT.read_text()).get(key)
    if entry is None or entry["tokens_sha256"] != digest:
        # On a small corpus, seeds differ by as much as the tolerance.
        seeds = (
            [1, 2, 3] if len(tokens.words) < LARGE_CORPUS and settings.topics < MANY_TOPICS else [1]
        )
        states = {seed: exact_gibbs(tokens, settings, SWEEPS, seed=seed) for seed in seeds}
        scores = {seed: round(log_likelihood(tokens, z, settings), 4) for seed, z in states.items()}
        command = [
            "exact-reference",
            tokens.path.name,
            *_arguments(settings, SWEEPS, "SEED"),
            "OUT",
        ]
        entry = {
            "loglik_by_seed": scores,
            "command": " ".join(command),
            "tokens_sha256": digest,
        }
        kept = json.loads(KEPT.read_text()) | {key: entry}
        KEPT.write_text(json.dumps(kept, indent=2, sort_keys=True) + "\n")
    return statistics.fmean(entry["loglik_by_seed"].values()) - TOLERANCE
