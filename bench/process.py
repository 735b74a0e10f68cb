"""A trainer as a child process, with its live output, its peak memory or its seconds."""

from __future__ import annotations

import os
import resource
import signal
import subprocess
import time
from collections.abc import Generator, Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path


def _family(pid: int) -> Iterator[int]:
    yield pid
    for listing in Path(f"/proc/{pid}/task").glob("*/children"):
        for child in listing.read_text().split():
            yield from _family(int(child))


def _high_water_mb(pid: int) -> float:
    for line in Path(f"/proc/{pid}/status").read_text().splitlines():
        if line.startswith("VmHWM:"):
            return int(line.split()[1]) * 1024 / 1e6
    return 0.0


class Endless:
    """A process that trains until it is no longer read. `peak_mb` is its largest resident size."""

    def __init__(self, command: Sequence[object], env: dict[str, str] | None = None) -> None:
        self.peak_mb = 0.0
        self._command = [str(part) for part in command]
        self._env = os.environ | (env or {})

    def lines(self) -> Generator[str, None, None]:
        with subprocess.Popen(
            self._command,
            env=self._env,
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            text=True,
            start_new_session=True,
        ) as process:
            assert process.stdout is not None
            last = ""
            try:
                for last in process.stdout:
                    yield last
                raise RuntimeError(f"{' '.join(self._command)} ended early: {last}")
            finally:
                self.peak_mb = max(map(_high_water_mb, _family(process.pid)))
                os.killpg(process.pid, signal.SIGKILL)


def run_measured(command: Sequence[object], work: Path) -> tuple[str, float]:
    """Runs a command to its end, and returns its log and its peak resident megabytes."""
    # A child of this process would inherit its peak, so GNU time stands between them.
    report = work / "peak.txt"
    timed = ["/usr/bin/time", "-f", "%M", "-o", str(report), *map(str, command)]
    done = subprocess.run(timed, capture_output=True, text=True, check=False)
    if done.returncode != 0:
        raise RuntimeError(f"{' '.join(timed)} failed: {done.stderr}")
    return done.stderr, int(report.read_text()) * 1024 / 1e6


@dataclass(frozen=True)
class Seconds:
    wall: float
    cpu: float

    def __add__(self, other: Seconds) -> Seconds:
        return Seconds(self.wall + other.wall, self.cpu + other.cpu)


def _cpu_of_children() -> float:
    usage = resource.getrusage(resource.RUSAGE_CHILDREN)
    return usage.ru_utime + usage.ru_stime


def run_timed(command: Sequence[object], log: Path, env: dict[str, str] | None = None) -> Seconds:
    """Runs a command to its end, with all that it prints in `log`."""
    words = [str(part) for part in command]
    with log.open("wb") as file:
        cpu, start = _cpu_of_children(), time.perf_counter()
        done = subprocess.run(
            words, stdout=file, stderr=file, env=os.environ | (env or {}), check=False
        )
        seconds = Seconds(time.perf_counter() - start, _cpu_of_children() - cpu)
    if done.returncode != 0:
        raise RuntimeError(f"{' '.join(words)} failed: {log.read_text(errors='replace')[-2000:]}")
    return seconds
