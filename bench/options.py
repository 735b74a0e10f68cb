"""The flags that the benchmarks share."""

from __future__ import annotations

import argparse
import os
import re
from collections.abc import Collection
from pathlib import Path

from corpora import BIN, FILES


def parser(description: str | None, names: Collection[str] = FILES) -> argparse.ArgumentParser:
    flags = argparse.ArgumentParser(description=description)
    flags.add_argument("--corpora", type=Path, required=True, help="the folder of corpora")
    flags.add_argument("--names", nargs="+", choices=names, default=["nips", "20ng", "imdb-100k"])
    flags.add_argument("--topics", nargs="+", type=int, default=[100, 1000])
    flags.add_argument("--threads", type=int, default=2)
    flags.add_argument(
        "--work", type=Path, default=BIN.parent / "bench-work", help="for tokens and results"
    )
    return flags


def processor() -> str:
    info = Path("/proc/cpuinfo").read_text()
    fields = (
        re.search(rf"^{key}\s*: (.*)", info, re.MULTILINE) for key in ("model name", "cpu family")
    )
    names = [found[1] for found in fields if found]
    return f"{', family '.join(names) or os.uname().machine}, {os.cpu_count()} cores"


def print_row(*cells: object) -> None:
    print("|", " | ".join(map(str, cells)), "|", flush=True)


def print_header(*cells: str) -> None:
    print()
    print_row(*cells)
    print_row(*["---"] * len(cells))
