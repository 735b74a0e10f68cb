"""Checkpoints: whatever stops a run, --resume ends in the model of an unbroken one."""

import os
import random
import resource
import shutil
import signal
import subprocess
import time
from pathlib import Path

import pytest

DATA = Path(__file__).parent.parent / "data"
RUN = ["model.topics=7", "train.iterations=120", "train.warmup=20", "train.threads=1"]


def ldatrain(shell, *settings, out="out", program="ldatrain"):
    sets = [f"--set={setting}" for setting in (*RUN, *settings)]
    return [program, "-i", "themes.txt", "-o", out, "--resume", *sets]


def scores(shell, folder="out"):
    lines = (shell.folder / folder / "metrics.jsonl").read_text().splitlines()
    return [(line.split(",")[0], line.split(",")[2:]) for line in lines]


@pytest.mark.parametrize("plan", ["train.iterations=auto", "train.sampler=alias"])
def test_kills_at_random_moments_resume_to_the_same_model(shell, plan):
    """LDATRAIN_KILLS sets how many."""
    settings = [plan, "train.checkpoint_every=3", "train.holdout=0.1"]
    start = time.monotonic()
    shell.run(*ldatrain(shell, *settings, out="whole"))
    length = time.monotonic() - start
    rng = random.Random(1)
    kills, resumed = 0, 0
    while kills < int(os.environ.get("LDATRAIN_KILLS", "12")) or not resumed:
        shutil.rmtree(shell.folder / "out", ignore_errors=True)
        command = shell.command(*ldatrain(shell, *settings))
        with subprocess.Popen(command, cwd=shell.folder, stderr=subprocess.DEVNULL) as process:
            time.sleep(rng.uniform(0, length))
            process.kill()
        kills += process.returncode == -signal.SIGKILL
        resumed += "resuming after" in shell.run(*ldatrain(shell, *settings)).stderr
        assert shell.results() == shell.results("whole")
        assert scores(shell) == scores(shell, "whole")
        assert shell.snapshot().keys() == shell.snapshot("whole").keys()


@pytest.mark.parametrize("stop", [signal.SIGINT, signal.SIGTERM])
def test_a_signal_leaves_a_checkpoint_and_the_earlier_results(shell, stop):
    shell.train()
    before = shell.snapshot()
    command = ldatrain(shell, "train.iterations=100000000")
    command.remove("--resume")
    with subprocess.Popen(
        shell.command(*command),
        cwd=shell.folder,
        stderr=subprocess.PIPE,
        text=True,
        preexec_fn=lambda: signal.signal(stop, signal.SIG_DFL),
    ) as process:
        assert any(line.endswith(" left\n") for line in process.stderr)
        process.send_signal(stop)
        log = process.stderr.read()
    assert process.returncode == 128 + stop
    assert shell.snapshot() | {"checkpoint.bin": 0} == before | {"checkpoint.bin": 0}

    length = f"train.iterations={int(log.split('iteration ')[-1].split(';')[0]) + 120}"
    assert "resuming after" in shell.run(*ldatrain(shell, length)).stderr
    shell.run(*ldatrain(shell, length, out="whole"))
    assert shell.results() == shell.results("whole")


@pytest.mark.parametrize(
    ("setting", "kept"),
    [
        ("model.topics=300", 96),
        ("train.sampler=alias", 118),
        ("train.sampler=exact", 118),
        ("model.seed_words=[[wheat], [comet, piano]]", 96),
    ],
)
def test_a_finished_run_extends_to_the_model_of_a_longer_one(shell, setting, kept):
    shell.run(*ldatrain(shell, setting))
    short = shell.results()
    assert f"after iteration {kept}" in shell.run(*ldatrain(shell, setting)).stderr
    assert shell.results() == short
    shell.run(*ldatrain(shell, setting, "train.iterations=150"))
    shell.run(*ldatrain(shell, setting, "train.iterations=150", out="whole"))
    assert shell.results() == shell.results("whole") != short


def test_a_learned_alpha_follows_planted_shares_through_a_resumption(shell, themes):
    rng = random.Random(1)
    lines = []
    for _ in range(800):
        shares = [rng.gammavariate(alpha, 1) + 1e-300 for alpha in (0.7, 0.2, 0.1)]
        lines.append(" ".join(map(rng.choice, rng.choices(themes, shares, k=40))))
    (shell.folder / "themes.txt").write_text("\n".join(lines))
    settings = ["model.topics=3", "preprocess.max_df=1", "train.warmup=100"]
    shell.run(*ldatrain(shell, *settings, "train.iterations=400"))
    assert "resuming" in shell.run(*ldatrain(shell, *settings, "train.iterations=402")).stderr
    alpha = sorted(float(row[3]) for row in shell.table("out/topics.tsv")[1:])
    assert alpha == pytest.approx([0.1, 0.2, 0.7], rel=0.25)


def test_a_checkpoint_goes_from_one_device_to_the_other(shell):
    shell.run(*ldatrain(shell, "train.device=cpu"))
    on_gpu = ["train.device=cuda", "train.iterations=124"]
    shell.run(*ldatrain(shell, *on_gpu, program="ldatrain-ptx"))
    shell.run(*ldatrain(shell, "train.device=cpu", "train.iterations=140"))
    shell.run(*ldatrain(shell, "train.device=cpu", "train.iterations=140", out="whole"))
    assert shell.results() == shell.results("whole")


@pytest.mark.parametrize(
    ("change", "message"),
    [
        (lambda text: text + "wheat\n", "number of documents was 90 and is now 91"),
        (lambda text: "".join(reversed(text.splitlines(True))), "documents' words"),
        ("model.topics=8", "model.topics was 7 and is now 8"),
        ("train.seed=2", "train.seed was 1 and is now 2"),
        ("train.iterations=96", "it has 96 iterations"),
        ("train.sampler=alias", "train.sampler was auto and is now alias"),
    ],
)
def test_the_checkpoint_of_another_run_is_refused(shell, change, message):
    shell.run(*ldatrain(shell))
    before = shell.snapshot()
    settings = [change] if isinstance(change, str) else []
    if not settings:
        (shell.folder / "themes.txt").write_text(change((shell.folder / "themes.txt").read_text()))
    assert message in shell.run(*ldatrain(shell, *settings), status=2).stderr
    assert shell.snapshot() == before


def test_a_run_killed_before_its_first_checkpoint_does_not_adopt_an_earlier_one(shell):
    shell.train()
    command = shell.command("ldatrain", "-i", "-", "-k", 3, "--set=train.iterations=150")
    with subprocess.Popen(command, cwd=shell.folder, stdin=subprocess.PIPE) as process:
        while not (shell.folder / "out/.checkpoint-superseded").exists():
            assert process.poll() is None
            time.sleep(0.01)
        process.kill()
    shell.run("ldatrain", "-i", "themes.txt", "-k", 3, "--set=train.iterations=150", "--resume")
    shell.train("train.iterations=150", out="whole")
    assert shell.results() == shell.results("whole")
    assert shell.snapshot().keys() == shell.snapshot("whole").keys()


def test_a_damaged_checkpoint_is_refused(shell):
    shell.run(*ldatrain(shell))
    file = shell.folder / "out/checkpoint.bin"
    good = file.read_bytes()
    for at in (0, 9, 13, 100, len(good) - 9001, len(good) - 1):
        for bad in (good[:at], good[:at] + bytes([good[at] ^ 1]) + good[at + 1 :]):
            file.write_bytes(bad)
            assert "damaged" in shell.run(*ldatrain(shell), status=2).stderr


def test_a_full_disk_leaves_the_last_good_checkpoint(shell):
    shell.run(*ldatrain(shell))
    before = shell.snapshot()

    def small_files():
        resource.setrlimit(resource.RLIMIT_FSIZE, (2000, 2000))

    longer = ldatrain(shell, "train.iterations=200", "train.checkpoint_every=50")
    log = shell.run(*longer, status=1, preexec_fn=small_files).stderr
    assert "checkpoint.bin: writing failed" in log and "iteration 200/200" in log
    assert shell.snapshot() == before


def test_an_alias_run_resumes_as_one_when_no_sampler_is_named(shell):
    shell.run(*ldatrain(shell, "train.sampler=alias"))
    assert "keeps to that" in shell.run(*ldatrain(shell, "train.iterations=auto")).stderr
    shell.run(*ldatrain(shell, "train.sampler=alias", "train.iterations=1000", out="whole"))
    assert shell.results() == shell.results("whole")


def test_a_comparison_that_began_with_the_alias_sampler_keeps_to_it(shell):
    shell.run(*ldatrain(shell, "model.topics=2", "train.sampler=alias", out="out/k2"))
    shell.run(*ldatrain(shell, "model.topics=[2, 3]"))
    assert "sampler: alias" in (shell.folder / "out/k3/config.yaml").read_text()


@pytest.mark.parametrize(("version", "iteration"), [(1, 18), (2, 16)])
def test_a_checkpoint_of_each_format_version_resumes(shell, version, iteration):
    (shell.folder / "a.uci").write_text("3\n3\n4\n1 1 5\n1 2 1\n2 2 5\n3 3 4\n")
    (shell.folder / "out").mkdir()
    shutil.copy(DATA / f"checkpoint-v{version}.bin", shell.folder / "out/checkpoint.bin")
    log = shell.run("ldatrain", "-i", "a.uci", "-k", 2, "--set=train.iterations=30", "--resume")
    assert f"resuming after iteration {iteration}" in log.stderr
    assert [row[0] for row in scores(shell)] == [f'{{"iteration": {i}' for i in (10, 20, 30)]
