"""ldatrain-mpi gives the files of ldatrain, and stops as one."""

import gzip
import os
import random
import signal
import subprocess
import time
from pathlib import Path

import pytest

RUN = ["model.topics=9", "train.iterations=104", "train.warmup=20", "train.threads=1"]
# More ranks than cores must sleep while they wait, and they all run on this machine.
MPIRUN = ["mpirun", "--allow-run-as-root", "--oversubscribe", "--bind-to", "none"]
MPIRUN += ["--mca", "mpi_yield_when_idle", "1", "--mca", "pml", "ob1", "--mca", "btl", "self,vader"]


@pytest.fixture(autouse=True)
def ragged(shell, themes):
    """Rare words, empty documents and one long one, in two files."""
    rng = random.Random(2)
    words = [word for theme in themes for word in theme] + [f"rare{i}" for i in range(150)]
    rows = [
        f"d{d},{1990 + d % 7},"
        + " ".join(words[int(len(words) ** rng.random()) - 1] for _ in range(size))
        for d, size in enumerate([900, *(rng.choice([0, 1, 9, 40]) for _ in range(130))])
    ]
    (shell.folder / "in").mkdir()
    for name, part in (("a.csv", rows[:100]), ("b.csv", rows[100:])):
        (shell.folder / "in" / name).write_text("\n".join(["id,year,text", *part]) + "\n")


def flags(*settings, out="out"):
    return ["-i", "in", "-o", out, "--resume", *(f"--set={s}" for s in (*RUN, *settings))]


def job(shell, programs, arguments):
    """`programs` has one for each rank, or is a number of ranks."""
    command = list(MPIRUN)
    for program in ["ldatrain-mpi"] * programs if isinstance(programs, int) else programs:
        command += ["-n", "1", *shell.command(program, *arguments), ":"]
    return command[:-1]


def mpirun(shell, programs, arguments, status=0):
    command = job(shell, programs, arguments)
    done = subprocess.run(command, cwd=shell.folder, capture_output=True, text=True, timeout=120)
    assert done.returncode == status, done.stderr
    return done


def state(shell, folder):
    return gzip.decompress(shell.snapshot(folder)["state.gz"])


@pytest.mark.parametrize(
    ("ranks", "settings"),
    [
        (1, []),
        (2, ["train.iterations=auto"]),
        (3, ["train.sampler=alias"]),
        (2, ["model.topics=1100", "train.threads=2"]),
        (3, ["train.holdout=0.1", "model.seed_words={farm: [wheat, rare1], sky: [comet]}"]),
        (5, ["preprocess.stem=en", "preprocess.phrases=true", "output.doc_topics=sparse"]),
    ],
)
def test_any_number_of_ranks_gives_the_same_files(shell, ranks, settings):
    alone = shell.run("ldatrain", *flags(*settings, "output.state=true", out="alone"))
    team = mpirun(shell, ranks, flags(*settings, "output.state=true"))
    assert shell.results() == shell.results("alone")
    assert state(shell, "out") == state(shell, "alone")
    assert shell.snapshot().keys() == shell.snapshot("alone").keys()
    assert shell.snapshot()["report.html"] == shell.snapshot("alone")["report.html"]
    assert team.stdout == alone.stdout
    assert team.stderr.count("loaded") == 1 and team.stderr.count("device:") == ranks


def test_ranks_choose_the_same_k_and_keep_the_same_run(shell, themes):
    # Clear topics over 12 words keep the search short: on busy cores, each exchange is slow.
    shell.write("clear.txt", "".join(" ".join(themes[d % 3][:4] * 4) + "\n" for d in range(60)))
    settings = ["corpus.path=clear.txt", "model.topics=auto", "train.runs=2"]
    settings += ["train.iterations=12", "train.warmup=3"]
    shell.run("ldatrain", *flags(*settings, out="alone"))
    mpirun(shell, 2, flags(*settings))
    assert shell.results() == shell.results("alone")
    scores = [
        [(row["topics"], row["score"]) for row in shell.rows(f"{folder}/comparison.tsv")]
        for folder in ("out", "alone")
    ]
    assert scores[0] == scores[1]


def test_there_may_be_more_ranks_than_documents(shell):
    (shell.folder / "two.txt").write_text("red fox\nblue jay\n")
    shell.run("ldatrain", *flags("corpus.path=two.txt", out="alone"))
    mpirun(shell, 3, flags("corpus.path=two.txt"))
    assert shell.results() == shell.results("alone")


def test_ranks_write_one_array(shell):
    shell.run("ldatrain", *flags("output.doc_topics=npy", out="alone"))
    mpirun(shell, 3, flags("output.doc_topics=npy"))
    for name in ("doc_topics.npy", "doc_ids.txt"):
        assert shell.snapshot()[name] == shell.snapshot("alone")[name]


# Otherwise the forecast would keep so small a job on the CPU.
LISTED_GPU = "train.devices=[0]"


def test_cpu_and_gpu_ranks_mix(shell):
    short = ["train.iterations=12", "train.warmup=3", "model.seed_words=[[wheat]]"]
    shell.run("ldatrain", *flags(*short, "train.device=cpu", out="alone"))
    programs = ["ldatrain-mpi-ptx", "ldatrain-mpi", "ldatrain-mpi-ptx"]
    log = mpirun(shell, programs, flags(*short, LISTED_GPU)).stderr
    assert log.count("PTX interpreter") == 2
    assert shell.results() == shell.results("alone")


def test_a_rank_whose_gpu_fails_its_self_check_uses_its_cpu(shell, monkeypatch):
    short = ["train.iterations=8", "train.warmup=3"]
    shell.run("ldatrain", *flags(*short, "train.device=cpu", out="alone"))
    monkeypatch.setenv("PTX_WRONG_KERNELS", "all")
    log = mpirun(shell, ["ldatrain-mpi", "ldatrain-mpi-ptx"], flags(*short, LISTED_GPU)).stderr
    assert log.count("rank 1, the GPU failed: ") == 1
    assert shell.results() == shell.results("alone")


def test_a_fault_on_one_ranks_gpu_ends_all_ranks(shell, monkeypatch):
    monkeypatch.setenv("PTX_FAIL_KERNEL", "40")
    log = mpirun(shell, ["ldatrain-mpi", "ldatrain-mpi-ptx"], flags(LISTED_GPU), status=1).stderr
    assert log.count("error: ") == 1 and "illegal memory access" in log


def test_a_checkpoint_resumes_on_any_other_number_of_ranks(shell):
    shell.run("ldatrain", *flags("train.iterations=130", out="alone"))
    mpirun(shell, 3, flags())
    assert "after iteration 84" in mpirun(shell, 2, flags("train.iterations=115")).stderr
    assert "after iteration 92" in shell.run("ldatrain", *flags("train.iterations=130")).stderr
    assert shell.results() == shell.results("alone")


@pytest.mark.parametrize(
    ("setting", "message"),
    [
        ("train.seed=1", "b.csv:33:"),
        ("model.topcs=5", "did you mean"),
        ("output.dir=/proc/self", "/proc/self"),
    ],
)
def test_bad_input_on_any_rank_stops_all_with_one_message(shell, setting, message):
    shell.run("ldatrain", *flags())
    before = shell.snapshot()
    with (shell.folder / "in/b.csv").open("a") as table:
        table.write("one,field,too,many\n")
    log = mpirun(shell, 3, flags(setting), status=2).stderr
    errors = [line for line in log.splitlines() if line.startswith("error: ")]
    assert len(errors) == 1 and message in errors[0]
    assert shell.snapshot() == before


@pytest.mark.parametrize("stop", [signal.SIGKILL, signal.SIGTERM])
def test_a_signal_to_one_rank_stops_all_and_the_checkpoint_resumes(shell, stop):
    endless = flags("train.iterations=100000000", "train.checkpoint_every=5")
    with subprocess.Popen(
        job(shell, 3, endless), cwd=shell.folder, stderr=subprocess.PIPE
    ) as process:
        while not (shell.folder / "out/checkpoint.bin").exists():
            assert process.poll() is None
            time.sleep(0.01)
        ranks = Path(f"/proc/{process.pid}/task/{process.pid}/children").read_text().split()
        os.kill(int(ranks[-1]), stop)
        process.communicate(timeout=60)
    assert process.returncode == 128 + stop
    refusal = shell.run("ldatrain", *flags("train.iterations=1"), status=2).stderr
    length = f"train.iterations={int(refusal.split('it has ')[1].split()[0]) + 104}"
    assert "resuming after" in shell.run("ldatrain", *flags(length)).stderr
    shell.run("ldatrain", *flags(length, out="alone"))
    assert shell.results() == shell.results("alone")


def test_a_silent_rank_is_named_and_ends_the_job(shell):
    endless = flags("train.iterations=100000000", "train.checkpoint_every=5")
    command = job(shell, 3, endless)
    patience = os.environ | {"LDATRAIN_RANK_TIMEOUT": "4"}
    with subprocess.Popen(
        command, cwd=shell.folder, stderr=subprocess.PIPE, text=True, env=patience
    ) as process:
        while not (shell.folder / "out/checkpoint.bin").exists():
            assert process.poll() is None
            time.sleep(0.01)
        ranks = Path(f"/proc/{process.pid}/task/{process.pid}/children").read_text().split()
        os.kill(int(ranks[-1]), signal.SIGSTOP)
        log = process.communicate(timeout=60)[1]
    assert process.returncode == 1
    assert "no answer from rank 2 for 4 s" in log


@pytest.mark.parametrize(("binding", "warnings"), [("hwthread", 1), ("none", 0)])
def test_a_rank_that_is_bound_to_one_core_gets_a_warning(shell, binding, warnings):
    if len(os.sched_getaffinity(0)) < 2:
        pytest.skip("there is only one core")
    command = job(shell, 1, flags())
    command[command.index("--bind-to") + 1] = binding
    log = subprocess.run(command, cwd=shell.folder, capture_output=True, text=True).stderr
    assert "loaded" in log and log.count("give mpirun --bind-to none") == warnings
