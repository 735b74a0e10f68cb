"""Runs the tests on a GPU, compares its models with the CPU's, and times it."""

import argparse
import json
import re
import shutil
import subprocess
import sys
from collections.abc import Sequence
from pathlib import Path

from alias_report import write_report
from markdown_table import markdown_table

BUILD = Path(__file__).resolve().parents[1] / "build"
SAMPLERS = ["limited", "sectioned", "shared", "baseline"]
TWO_GPUS = "train.devices=[0, 1]"


class Check:
    def __init__(self, folder: Path, corpus: Path, rehearse: bool) -> None:
        self.folder = folder
        self.corpus = corpus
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

    def train(self, out: str, *settings: str) -> subprocess.CompletedProcess[str]:
        flags = ["-i", str(self.corpus), "-o", str(self.folder / out), "--set=output.report=false"]
        flags += ["--set=output.doc_topics=sparse", *(f"--set={s}" for s in settings)]
        return self.run(self.program("ldatrain"), *flags)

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

    def seconds(self, out: str) -> float:
        last = (self.folder / out / "metrics.jsonl").read_text().splitlines()[-1]
        return float(json.loads(last)["seconds"])

    def same(self, *names: str) -> bool:
        cpu, gpu = self.folder / "cpu", self.folder / "gpu"
        return all((cpu / name).read_bytes() == (gpu / name).read_bytes() for name in names)

    def infer(self, out: str, device: str) -> bool:
        flags = ["-m", str(self.folder / "cpu"), "-i", str(self.corpus), f"--device={device}"]
        table = self.folder / out / "inferred.tsv"
        return self.run(self.program("ldainfer"), *flags, "--sparse", "-o", table).returncode == 0

    def models(self, topics: int, iterations: int) -> str:
        common = [f"model.topics={topics}", f"train.iterations={iterations}", "train.log_every=0"]
        common.append("train.sampler=alias")
        self.train("cpu", *common, "train.device=cpu").check_returncode()
        rows = [["CPU", f"{self.seconds('cpu'):.3f}", "1.0", ""]]
        variants = [f"train.alias.sampler={sampler}" for sampler in SAMPLERS]
        for setting in variants:
            done = self.train("gpu", *common, "train.device=cuda", setting)
            rows.append(self.compared(setting, done))
            if setting == variants[0] and (cap := streaming_cap(done.stderr)):
                done = self.train("gpu", *common, "train.device=cuda", cap)
                if "needs at least" not in done.stderr:
                    rows.append(self.compared(cap, done))
        done = self.train("gpu", *common, "train.device=cuda", TWO_GPUS)
        if "but CUDA finds 1" not in done.stderr:
            rows.append(self.compared(TWO_GPUS, done))
        inferred = self.infer("cpu", "cpu") and self.infer("gpu", "cuda")
        rows.append(["`ldainfer`", "", "", self.verdict(inferred and self.same("inferred.tsv"))])
        return markdown_table([f"K={topics}", "seconds", "speed-up", "the CPU's bytes"], rows)

    def compared(self, setting: str, done: subprocess.CompletedProcess[str]) -> list[str]:
        if done.returncode != 0:
            return [f"`{setting}`", "failed", "", self.verdict(False)]
        seconds = self.seconds("gpu")
        same = self.verdict(self.same("model.lda", "doc_topics.tsv"))
        return [f"`{setting}`", f"{seconds:.3f}", f"{self.seconds('cpu') / seconds:.1f}", same]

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


def streaming_cap(log: str) -> str | None:
    """A setting that leaves room for the tables that a log names, and most of its tokens."""
    found = re.search(r"([\d.]+) ([MG])B of tables and ([\d.]+) ([MG])B of tokens", log)
    if not found:
        return None
    tables, tokens = (float(found[i]) * (1e6 if found[i + 1] == "M" else 1e9) for i in (1, 3))
    return f"train.device_memory={int(tables + 0.8 * tokens)}"


def main(argv: Sequence[str] | None = None) -> int:
    parser = argparse.ArgumentParser(prog="scripts/gpu-check", description=__doc__)
    parser.add_argument("--folder", type=Path, default=BUILD / "gpu-check")
    parser.add_argument("--corpus", type=Path, default=BUILD / "demo" / "foldoc.txt")
    parser.add_argument("--topics", type=int, nargs="+", default=[100, 1000])
    parser.add_argument("--iterations", type=int, default=200)
    parser.add_argument("--alias", default="/(10000|1000000|10000000)/", metavar="FILTER")
    parser.add_argument("--rehearse", action="store_true", help="use the PTX interpreter")
    arguments = parser.parse_args(argv)
    arguments.folder.mkdir(parents=True, exist_ok=True)
    (arguments.folder / "log.txt").write_text("")
    check = Check(arguments.folder, arguments.corpus, arguments.rehearse)

    first = check.train("gpu", "train.device=cuda", "train.iterations=1")
    if first.returncode != 0:
        print(first.stderr, end="", file=sys.stderr)
        return first.returncode
    card = re.findall(r"device: the GPU, (.*?), since", first.stderr)[0]
    where = "the PTX interpreter, so **no time means anything**" if check.rehearse else card
    parts = ["# ldatrain on a GPU", f"Run on {where}. `log.txt` has every command."]
    parts += ["## Tests", check.tests(), "## Training"]
    parts.append(f"{arguments.iterations} iterations on `{arguments.corpus.name}`, one run each.")
    parts += [check.models(topics, arguments.iterations) for topics in arguments.topics]
    parts += ["## Alias kernels", check.alias(arguments.alias)]
    parts.insert(1, f"**{check.failures} checks failed.**" if check.failures else "All passed.")
    report = arguments.folder / "report.md"
    report.write_text("\n\n".join(parts) + "\n")
    print(report)
    return 1 if check.failures else 0


if __name__ == "__main__":
    sys.exit(main())
