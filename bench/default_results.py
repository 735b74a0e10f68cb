"""The results of `bench/run default`, and the JSON files that keep them."""

from __future__ import annotations

import json
from collections.abc import Callable
from dataclasses import asdict, dataclass, field
from pathlib import Path
from statistics import fmean

OURS = "ldatrain"
STORED_MALLET = Path(__file__).with_name("mallet_results.json")


@dataclass(frozen=True)
class Cell:
    corpus: str
    topics: int
    tokens_sha256: str

    def __str__(self) -> str:
        return f"{self.corpus}, K={self.topics:,}"


@dataclass(frozen=True)
class SeedResult:
    seed: int
    wall_seconds: float | None  # None in stored results, which come from another time and machine
    cpu_seconds: float
    perplexity: float
    npmi: float

    @property
    def seconds(self) -> float:
        return self.cpu_seconds if self.wall_seconds is None else self.wall_seconds


@dataclass(frozen=True)
class Result:
    """A trainer's default runs on one cell. The properties are means over the seeds."""

    cell: Cell
    trainer: str
    version: str
    processor: str
    threads: int
    seeds: list[SeedResult]
    agreement: float | None

    @property
    def seconds(self) -> float:
        return fmean(run.seconds for run in self.seeds)

    @property
    def cpu_seconds(self) -> float:
        return fmean(run.cpu_seconds for run in self.seeds)

    @property
    def perplexity(self) -> float:
        return fmean(run.perplexity for run in self.seeds)

    @property
    def npmi(self) -> float:
        return fmean(run.npmi for run in self.seeds)


@dataclass(frozen=True)
class RacePoint:
    sweeps: int
    seconds: float
    perplexity: float


@dataclass(frozen=True)
class Race:
    """A peer at its best settings, with the figures of ldatrain that it raced against."""

    cell: Cell
    trainer: str
    our_seconds: float
    our_perplexity: float
    points: list[RacePoint]


@dataclass
class Results:
    commands: list[str] = field(default_factory=list)
    defaults: list[Result] = field(default_factory=list)
    races: list[Race] = field(default_factory=list)

    @staticmethod
    def read(path: Path) -> Results:
        """A missing file has no results."""
        if not path.exists():
            return Results()
        saved = json.loads(path.read_text(encoding="utf-8"))
        for row in saved["defaults"] + saved["races"]:
            row["cell"] = Cell(**row["cell"])
        for row in saved["defaults"]:
            row["seeds"] = [SeedResult(**run) for run in row["seeds"]]
        for row in saved["races"]:
            row["points"] = [RacePoint(**point) for point in row["points"]]
        defaults = [Result(**row) for row in saved["defaults"]]
        return Results(saved["commands"], defaults, [Race(**row) for row in saved["races"]])

    def write(self, path: Path) -> None:
        partial = path.with_suffix(".partial")
        partial.write_text(json.dumps(asdict(self), indent=1) + "\n", encoding="utf-8")
        partial.replace(path)

    def put(self, new: Result | Race) -> None:
        """Replaces an earlier result of that trainer on that corpus and number of topics."""

        def key(row: Result | Race) -> tuple[str, int, str]:
            return row.cell.corpus, row.cell.topics, row.trainer

        if isinstance(new, Result):
            self.defaults = list({key(row): row for row in [*self.defaults, new]}.values())
        else:
            self.races = list({key(row): row for row in [*self.races, new]}.values())

    def ours(self) -> dict[Cell, Result]:
        return {row.cell: row for row in self.defaults if row.trainer == OURS}

    def comparable(self, wanted: Callable[[Cell], bool], stored: bool) -> Results:
        """The wanted cells that ldatrain has run, with the peers' results on the same tokens."""
        cells = [cell for cell in self.ours() if wanted(cell)]
        rows = self.defaults + (Results.read(STORED_MALLET).defaults if stored else [])
        rows.sort(key=lambda row: (row.trainer != OURS, row.trainer))
        return Results(
            self.commands,
            [row for cell in cells for row in rows if row.cell == cell],
            [race for cell in cells for race in self.races if race.cell == cell],
        )
