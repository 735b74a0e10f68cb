"""Checks that each of the files given compiles alone, without its neighbours in a unity build."""

import os
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from tidy import CXX, units_for


def main() -> None:
    wanted = {Path(name).resolve() for name in sys.argv[1:]}
    commands = [
        ["clang++-22", *CXX, "-w", "-fsyntax-only", *unit.flags, str(file)]
        for unit in units_for(wanted)
        for file in unit.sources & wanted
        if len(unit.sources) > 1
    ]
    with ThreadPoolExecutor(len(os.sched_getaffinity(0))) as pool:
        sys.exit(1 if any(list(pool.map(subprocess.call, commands))) else 0)


if __name__ == "__main__":
    main()
