"""Checks that each of the files given compiles alone, without its neighbours in a unity build.

The libraries' headers are precompiled, since reading them for each file would take ten minutes.
So this finds a missing header of the project, and -DLDATRAIN_UNITY=OFF also finds one of a library.
"""

import os
import re
import subprocess
import sys
import tempfile
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from tidy import CXX, ROOT, units_for

# Highway's headers are read again for each instruction set, and these others need macros first.
NOT_PRECOMPILED = re.compile(r"hwy/|xxh|mpi|nccl|cuda|Python")


def compiles(*arguments: str | Path) -> bool:
    return subprocess.run(["clang++-22", *CXX, "-w", *arguments], check=False).returncode == 0


def library_headers(files: list[Path]) -> list[str]:
    texts = [path.read_text() for file in files for path in (file, *file.parent.glob("*.hpp"))]
    names = {name for text in texts for name in re.findall(r"^#include <(.*)>", text, re.M)}
    return sorted(name for name in names if not NOT_PRECOMPILED.match(name))


def main() -> None:
    wanted = {Path(name).resolve() for name in sys.argv[1:]}
    units = [unit for unit in units_for(wanted) if len(unit.sources) > 1]
    files = sorted(file for unit in units for file in unit.sources & wanted)
    flags = list(dict.fromkeys(flag for unit in units for flag in unit.flags))
    with tempfile.TemporaryDirectory(dir=ROOT / "build") as folder:
        header, compiled = Path(folder, "libraries.hpp"), Path(folder, "libraries.pch")
        header.write_text("".join(f"#include <{name}>\n" for name in library_headers(files)))
        if not compiles(*flags, "-fpch-instantiate-templates", header, "-o", compiled):
            sys.exit(1)
        flags += ["-fsyntax-only", "-include-pch", str(compiled)]
        with ThreadPoolExecutor(len(os.sched_getaffinity(0))) as pool:
            results = list(pool.map(lambda file: compiles(*flags, file), files))
    sys.exit(0 if all(results) else 1)


if __name__ == "__main__":
    main()
