"""Runs ldatrain --check-gpu, the kernels' tests and aliasbench on a GPU, and writes a report."""

import argparse
import re
import shutil
import subprocess
import sys
from collections.abc import Sequence
from pathlib import Path

from alias_report import write_report
from markdown_table import markdown_table

BUILD = Path(__file__).resolve().parents[1] / "build"


class Check:
    def __init__(self, folder: Path, rehearse: bool) -> None:
        self.folder = folder
        self.rehearse = rehearse
        self.failures = 0

    def program(self, name: str) -> Path:
        return BUILD / "tests" / f"{name}-ptx" if self.rehearse else BUILD / "bin" / name

    def run(self, *command: str | Path) -> subprocess.CompletedProcess[str]:
        """Adds the command and its output to log.txt."""
        line = " ".join(map(str, command))
        print(line, file=sys.stderr)
        done = subprocess.run(command, capture_output=True, text=True, check=False)
        with (self.folder / "log.txt").open("a") as log:
            log.write(f"$ {line}\n{done.stdout}{done.stderr}\n")
        return done

    def verdict(self, passed: bool) -> str:
        self.failures += not passed
        return "yes" if passed else "**NO**"

    def tests(self) -> str:
        tests: list[str | Path] = [BUILD / "tests" / "gpu_tests"]
        if self.rehearse:
            tests = [BUILD / "tests" / "ptx_tests", "--gtest_filter=Cub.Block*"]
        runs = {"the tests": tests}
        if not self.rehearse and shutil.which("compute-sanitizer"):
            for tool in ["memcheck", "racecheck"]:
                flags = ["compute-sanitizer", f"--tool={tool}", "--error-exitcode=1"]
                runs[f"under compute-sanitizer's {tool}"] = [*flags, *tests]
        rows = []
        for name, command in runs.items():
            done = self.run(*command)
            passed = "".join(re.findall(r"PASSED  \] (\d+)", done.stdout)) or "0"
            rows.append([name, passed, self.verdict(done.returncode == 0 and passed != "0")])
        note = "" if len(runs) > 1 else "\n\ncompute-sanitizer was not run."
        return markdown_table(["run", "passed", "all"], rows) + note

    def alias(self, pattern: str) -> str:
        results = self.folder / "alias.json"
        flags = [f"--benchmark_filter={pattern}", f"--benchmark_out={results}"]
        flags.append(f"--benchmark_min_time={0.000001 if self.rehearse else 0.1:f}")
        done = self.run(self.program("aliasbench"), *flags)
        head = f"Every result passed its check: {self.verdict(done.returncode == 0)}."
        if done.returncode != 0:
            return head
        page = write_report(results, self.folder).read_text().removeprefix("# aliasbench")
        return head + page.replace("\n#", "\n##")


def main(argv: Sequence[str] | None = None) -> int:
    parser = argparse.ArgumentParser(prog="scripts/gpu-check", description=__doc__)
    parser.add_argument("--folder", type=Path, default=BUILD / "gpu-check")
    parser.add_argument("--corpus", type=Path, help="in place of a synthetic one")
    parser.add_argument("--topics", nargs="+")
    parser.add_argument("--iterations", type=int)
    parser.add_argument("--alias", default="/(10000|1000000|10000000)/", metavar="FILTER")
    parser.add_argument("--rehearse", action="store_true", help="use the PTX interpreter")
    arguments = parser.parse_args(argv)
    arguments.folder.mkdir(parents=True, exist_ok=True)
    (arguments.folder / "log.txt").write_text("")
    check = Check(arguments.folder, arguments.rehearse)

    flags = [f"--input={arguments.corpus}"] if arguments.corpus else []
    flags += [f"--topics={','.join(arguments.topics)}"] if arguments.topics else []
    flags += [f"--set=train.iterations={arguments.iterations}"] if arguments.iterations else []
    jobs = check.run(check.program("ldatrain"), "--check-gpu", *flags)
    if "| job |" not in jobs.stdout:
        print(jobs.stdout + jobs.stderr, end="", file=sys.stderr)
        return jobs.returncode
    check.verdict(jobs.returncode == 0)
    parts = ["# ldatrain on a GPU", "`log.txt` has every command."]
    if check.rehearse:
        parts.append("Run on the PTX interpreter, so **no time means anything**.")
    parts += ["## Training and inference", jobs.stdout.strip(), "## Tests", check.tests()]
    parts += ["## Alias kernels", check.alias(arguments.alias)]
    parts.insert(1, f"**{check.failures} checks failed.**" if check.failures else "All passed.")
    report = arguments.folder / "report.md"
    report.write_text("\n\n".join(parts) + "\n")
    print(report)
    return 1 if check.failures else 0


if __name__ == "__main__":
    sys.exit(main())
