"""The CPU time that ldatrain spends outside its parallel regions, on the CPU and beside a GPU."""

from __future__ import annotations

import argparse
import ctypes
import json
import re
import tempfile
from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path

from corpora import BIN, FILES, raw_files
from markdown_table import markdown_table
from options import processor
from process import run_timed

CLOCK = BIN.parent / "bench" / "libserial-clock.so"
INTERPRETED = BIN.parent / "tests" / "ldatrain-ptx"
# The interpreter takes 40 minutes on imdb-100k.
INTERPRETED_CORPUS = "kos"
# The first words of the lines that training logs.
TRAINING_WORDS = {"training", "iteration", "converged,", "learned"}


@dataclass(frozen=True)
class Job:
    files: Sequence[Path]
    topics: int
    settings: Sequence[str]


@dataclass(frozen=True)
class Times:
    """CPU seconds. The first three are those outside parallel regions."""

    loading: float
    training: float
    outputs: float
    whole: float
    regions: int  # the number of parallel ones

    @property
    def serial(self) -> float:
        return self.loading + self.training + self.outputs


def split_times(marks: str, whole: float) -> Times:
    """`marks` is what serial_clock.cpp wrote, for a command that took `whole` seconds."""
    rows = [line.split(" ") for line in marks.splitlines()]
    training = [float(serial) for serial, _, _, word in rows if word in TRAINING_WORDS]
    # After the last mark, one thread gives the memory back to the system.
    end = float(rows[-1][0]) + max(whole - float(rows[-1][1]), 0)
    return Times(
        training[0], training[-1] - training[0], end - training[-1], whole, int(rows[-1][2])
    )


def measure(program: Path, job: Job, env: dict[str, str]) -> tuple[Times, int]:
    """Runs the job, and returns its times and its number of tokens."""
    if unseen := re.search(rb"GOMP_parallel_\w+", program.read_bytes()):
        raise SystemExit(f"{program} calls {unseen[0].decode()}; wrap that in serial_clock.cpp")
    with tempfile.TemporaryDirectory() as name:
        log, marks, out = (Path(name) / file for file in ("log", "marks", "out"))
        command = [program, "-k", job.topics, "-o", out, "-i", *job.files]
        command += [f"--set={setting}" for setting in job.settings]
        # A thread that spins while it waits would count as parallel work.
        env = env | {"OMP_WAIT_POLICY": "passive"}
        env |= {"LD_PRELOAD": str(CLOCK), "SERIAL_CLOCK_FILE": str(marks)}
        whole = run_timed(command, log, env).cpu
        tokens = re.findall(r"^loaded .* (\d+) tokens", log.read_text(errors="replace"), re.M)[0]
        return split_times(marks.read_text(errors="replace"), whole), int(tokens)


def cpu_table(programs: dict[str, Path], job: Job) -> str:
    rows = []
    for name, program in programs.items():
        times, _ = measure(program, job, {})
        parts = times.loading, times.training, times.outputs, times.serial
        cells = [f"{part:.3f} s, {part / times.whole:.2%}" for part in parts]
        rows.append([name, f"{times.whole:.2f} s", str(times.regions), *cells])
    header = ["build", "CPU time", "regions", "loading", "training", "outputs", "serial"]
    return markdown_table(header, rows)


GPU_HEADER = ["build", "tokens", "serial ns a token"]


def gpu_table(programs: dict[str, Path], job: Job) -> str:
    rows = []
    for name, program in programs.items():
        times, tokens = measure(program, job, {"SERIAL_CLOCK_GPU": "1"})
        rows.append([name, str(tokens), f"{1e9 * times.training / tokens:.1f}"])
    return markdown_table(GPU_HEADER, rows)


def interpreter_table(job: Job) -> str:
    if not INTERPRETED.exists():
        raise SystemExit(f"there is no GPU, and {INTERPRETED} needs the CUDA toolkit to be built")
    # Checkpoints go by the clock, which is a thousand times too fast for an interpreted run.
    job = replace(job, settings=["train.checkpoint_every=0", *job.settings])
    with tempfile.NamedTemporaryFile() as file:
        env = {"PTX_TOTALS": file.name, "PTX_RACES": "0", "PTX_SCHEDULE": "0"}
        times, tokens = measure(INTERPRETED, job, env)
        totals = json.loads(Path(file.name).read_text())
    own = totals["interpreter_seconds"]
    cells = {
        "interpreter, s": f"{own:.2f}",
        "bytes a token to the device": f"{totals['bytes_to_device'] / tokens:.1f}",
        "bytes a token to the host": f"{totals['bytes_to_host'] / tokens:.1f}",
        "host waits": str(totals["host_waits"]),
        "allocations": str(totals["allocations"]),
        "launches": str(totals["launches"]),
    }
    row = ["this", str(tokens), f"{1e9 * (times.training - own) / tokens:.1f}", *cells.values()]
    return markdown_table([*GPU_HEADER, *cells], [row])


def has_gpu() -> bool:
    try:
        return bool(ctypes.CDLL("libcuda.so.1").cuInit(0) == 0)
    except OSError:
        return False


def parse_flags() -> argparse.Namespace:
    flags = argparse.ArgumentParser(description=__doc__)
    flags.add_argument("--corpora", type=Path, help="the folder of corpora")
    flags.add_argument("--parts", nargs="+", choices=["cpu", "gpu"], default=["cpu", "gpu"])
    flags.add_argument("--threads", type=int, default=2)
    flags.add_argument("--beside", type=Path, metavar="PROGRAM", help="another build's ldatrain")
    for title, prefix in ("on the CPU", "--"), ("on the GPU path", "--gpu-"):
        group = flags.add_argument_group(title)
        group.add_argument(f"{prefix}name", choices=FILES, help="a corpus in --corpora")
        group.add_argument(f"{prefix}input", nargs="+", type=Path, help="files in place of that")
        group.add_argument(f"{prefix}topics", type=int, default=100)
        group.add_argument(f"{prefix}set", action="append", default=[], metavar="KEY=VALUE")
    args = flags.parse_args()
    inputs = {"cpu": args.input, "gpu": args.gpu_input}
    if args.corpora is None and not all(inputs[part] for part in args.parts):
        flags.error("give --corpora, or the input of each part")
    if args.threads < 2:
        flags.error("--threads must be 2 or more, since on one thread all time is serial")
    return args


def main() -> None:
    args = parse_flags()
    programs = {"this": BIN / "ldatrain"} | ({"other": args.beside} if args.beside else {})
    threads = f"train.threads={args.threads}"
    print(f"{processor()}, {args.threads} threads")
    if "cpu" in args.parts:
        files = args.input or raw_files(args.name or "imdb-100k", args.corpora)
        job = Job(files, args.topics, [threads, "train.device=cpu", *args.set])
        print(f"\nOutside parallel regions, on {files[0].name} at K={job.topics}:\n", flush=True)
        print(cpu_table(programs, job))
    if "gpu" in args.parts:
        is_real = has_gpu()
        name = args.gpu_name or ("imdb-100k" if is_real else INTERPRETED_CORPUS)
        files = args.gpu_input or raw_files(name, args.corpora)
        job = Job(files, args.gpu_topics, [threads, "train.device=cuda", *args.gpu_set])
        device = "a GPU" if is_real else "the interpreter"
        print(f"\nThe host in training with {device}, on {files[0].name} at K={job.topics}:\n")
        print(gpu_table(programs, job) if is_real else interpreter_table(job))


if __name__ == "__main__":
    main()
