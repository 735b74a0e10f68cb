"""Runs clang-tidy on the files given, as build/ compiles them. scripts/lint calls it.

Files that a unity build compiles as one are checked as one, which reads their headers once.
"""

import json
import os
import re
import shlex
import shutil
import subprocess
import sys
import tempfile
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
BUILD = ROOT / "build"

# Highway would have each vectorised file read once for every instruction set; one will do.
CXX = ["-std=c++20", "-fopenmp", "-DHWY_COMPILE_ONLY_STATIC"]
CUDA = ["-std=c++20", "-xcuda", "--cuda-host-only", "--cuda-gpu-arch=sm_75"]

# Clang finds a deprecated call inside libstdc++ 12's stable_sort. The build checks our own calls.
WARNINGS = ["-Wno-deprecated-declarations"]

# By default, the static analyzer spends its budget inside the functions that ours call, and often
# stops before the end of ours. These limits are faster, and let it reach more of our own code.
ANALYZER_LIMITS = "mode=shallow,c++-stdlib-inlining=false,max-nodes=20000"
ANALYZER = ["-Xclang", "-analyzer-config", "-Xclang", ANALYZER_LIMITS]


@dataclass(frozen=True)
class Unit:
    file: Path
    sources: frozenset[Path]
    flags: list[str]
    """Its include paths and macros. The compiler's other flags are not for Clang."""


def unit_of(entry: dict[str, str]) -> Unit:
    file = Path(entry["file"]).resolve()
    members = re.findall(r'#include "(.*)"', file.read_text()) if file.suffix == ".cxx" else [file]
    words = shlex.split(
        entry["command"].replace("-isystem ", "-isystem").replace("-isystem=", "-isystem")
    )
    flags = [word for word in words if word.startswith(("-I", "-D", "-isystem"))]
    if file.suffix == ".cu":
        nvcc = next(Path(word) for word in words if Path(word).name == "nvcc")
        toolkit = nvcc.resolve().parents[1]
        flags += [f"--cuda-path={toolkit}", f"-isystem{toolkit}/include/cccl"]
        flags.append("-Wno-unknown-cuda-version")
    return Unit(file, frozenset(Path(member).resolve() for member in members), flags)


def units_for(files: set[Path]) -> list[Unit]:
    built = list(map(unit_of, json.loads((BUILD / "compile_commands.json").read_text())))
    units = []
    for unit in built:
        if unit.sources & files:
            units.append(unit)
            files = files - unit.sources
    if not any(unit.file.suffix == ".cu" for unit in built):
        files = {file for file in files if not needs_cuda(file)}
    # This build does not compile the remaining files, so they get the flags of all its C++ files.
    flags = [flag for unit in built if unit.file.suffix != ".cu" for flag in unit.flags]
    flags.append(f"-isystem{BUILD}/staged_headers")  # the old paths, for the consumer project
    return units + [Unit(file, frozenset([file]), list(dict.fromkeys(flags))) for file in files]


def needs_cuda(file: Path) -> bool:
    return any(Path(part).stem in ("cuda", "ptx") for part in file.relative_to(ROOT).parts)


def check(unit: Unit) -> bool:
    language = CUDA if unit.file.suffix == ".cu" else CXX
    with tempfile.TemporaryDirectory(dir=BUILD) as folder:
        file = unit.file
        if file.suffix == ".cxx":
            # The analyzer skips included .cpp files, unless the including file has this name.
            file = Path(shutil.copy(file, Path(folder, "UnifiedSource.cxx")))
        flags = [*language, *WARNINGS, *ANALYZER, *unit.flags]
        # Tests have all their paths run, so the analyzer has little to add there.
        is_test = all(source.is_relative_to(ROOT / "tests") for source in unit.sources)
        checks = ["--checks=-clang-analyzer-*"] if is_test else []
        command = ["clang-tidy-22", "--quiet", *checks, str(file), "--", *flags]
        done = subprocess.run(command, capture_output=True, text=True, check=False)
    if done.returncode != 0:
        print(done.stdout + done.stderr, end="", flush=True)
    return done.returncode == 0


def main() -> None:
    units = units_for({Path(name).resolve() for name in sys.argv[1:]})
    units.sort(key=lambda unit: -len(unit.sources))  # the slowest first, to keep all cores busy
    with ThreadPoolExecutor(len(os.sched_getaffinity(0))) as pool:
        results = list(pool.map(check, units))
    sys.exit(0 if all(results) else 1)


if __name__ == "__main__":
    main()
