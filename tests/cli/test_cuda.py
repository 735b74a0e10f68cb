"""The programs' own objects, with their kernels run by the PTX interpreter."""

import itertools
import os

import pytest

SHORT = ["train.iterations=12", "train.warmup=3"]


def on_card(shell, *settings, card=None, **options):
    env = {**os.environ, **{f"PTX_{name}": str(value) for name, value in (card or {}).items()}}
    return shell.train(*SHORT, *settings, program="ldatrain-ptx", env=env, **options)


def results(shell, folder):
    files = shell.snapshot(folder)
    return files["model.lda"], files["doc_topics.tsv"]


@pytest.mark.parametrize(
    ("topics", "sampler"), [(1, "baseline"), (33, "sectioned"), (100, "shared"), (1025, "limited")]
)
def test_the_results_are_the_cpus(shell, topics, sampler):
    shell.train(*SHORT, f"model.topics={topics}", "train.device=cpu", out="cpu")
    settings = [f"model.topics={topics}", f"train.alias.sampler={sampler}"]
    assert "device: the GPU" in on_card(shell, *settings, card={"SCHEDULE": topics}).stderr
    assert results(shell, "out") == results(shell, "cpu")


def test_a_memory_cap_streams_to_the_same_results(shell):
    (shell.folder / "long.txt").write_text((shell.folder / "themes.txt").read_text() * 20)
    (shell.folder / "gpu.yaml").write_text(
        "corpus: {path: long.txt}\nmodel: {topics: 3}\n"
        "train: {iterations: 4, device: cuda, device_memory: 0.4 MB, alias: {build: psa}}\n"
    )
    assert "streamed in" in shell.run("ldatrain-ptx", "-c", "gpu.yaml").stderr
    shell.run("ldatrain", "-c", "out/config.yaml", "-o", "cpu", "--set=train.device=cpu")
    assert results(shell, "out") == results(shell, "cpu")


def test_the_cpu_takes_over_dense_sweeps_that_do_not_fit(shell):
    """A matrix for many rare words takes more memory than the search's sparse tables."""
    words = ["w" + "".join(letters) for letters in itertools.product("bcdfghjklmnp", repeat=3)]
    lines = [" ".join(words[i : i + 12]) + "\n" for i in range(0, len(words), 12)]
    (shell.folder / "themes.txt").write_text("".join(lines))
    settings = ["model.topics=250", "train.warmup=0", "train.iterations=3", "preprocess.min_df=1"]
    shell.train(*SHORT, *settings, "train.device=cpu", out="cpu")
    log = on_card(shell, *settings, "train.device_memory=2 MB").stderr
    assert "device: the GPU" in log and log.count("the CPU takes over") == 1
    assert results(shell, "out") == results(shell, "cpu")


def test_several_gpus_give_the_cpus_results(shell):
    shell.train(*SHORT, "train.device=cpu", out="cpu")
    log = on_card(shell, "train.devices=[2, 0]", card={"DEVICES": 3}).stderr
    assert "as GPU 2" in log and "as GPU 0" in log
    assert results(shell, "out") == results(shell, "cpu")


@pytest.mark.parametrize(
    ("gpus", "card", "status", "message"),
    [
        ("[0, 2]", {}, 2, "lists GPU 2, but CUDA finds 2, numbered from 0"),
        ("[5]", {}, 2, "lists GPU 5, but CUDA finds 2"),
        ("[1, 1]", {}, 2, "lists GPU 1 twice"),
        ("[0, 1]", {"NCCL": 0}, 2, "needs NCCL, but it cannot be loaded"),
        ("[0, 1]", {"FAIL_COLLECTIVE": 9}, 1, "NCCL failed while exchanging counts"),
    ],
)
def test_trouble_with_several_gpus_is_named(shell, gpus, card, status, message):
    on_card(shell, "train.devices=[1]", card={"DEVICES": 2, "NCCL": 0})
    before = shell.snapshot()
    done = on_card(shell, f"train.devices={gpus}", card={"DEVICES": 2, **card}, status=status)
    assert message in done.stderr.splitlines()[-1]
    assert shell.snapshot() == before


def test_inference_is_the_cpus(shell):
    shell.train()
    text = "wheat violin comet comet\n\nunknown\n" + "piano orbit " * 80
    gpu = shell.run("ldainfer-ptx", "-m", "out", "-i", "-", "--device=cuda", input=text)
    assert "device: the GPU" in gpu.stderr
    assert gpu.stdout == shell.infer(text, "--device=cpu").stdout


@pytest.mark.parametrize(
    ("card", "reason"),
    [
        ({"DRIVER": 0}, "no NVIDIA driver"),
        ({"DRIVER": 11080}, "driver is too old: it has CUDA 11.8"),
        ({"CARD": "none"}, "finds no GPU"),
        ({"CARD": "p100"}, "(sm_60), is too old"),
        ({"MEMORY": 10000}, "needs at least"),
    ],
)
def test_an_unusable_card_is_named_and_auto_takes_the_cpu(shell, card, reason):
    log = on_card(shell, card=card).stderr
    assert any("device: the CPU" in line and reason in line for line in log.splitlines())
    before = shell.snapshot()
    assert reason in on_card(shell, "train.device=cuda", card=card, status=2).stderr
    assert shell.snapshot() == before


def test_the_real_runtime_says_that_it_has_no_card(shell):
    hidden = {**os.environ, "CUDA_VISIBLE_DEVICES": ""}
    done = shell.train("train.device=cuda", env=hidden, status=2)
    assert "no GPU" in done.stderr or "this build has no CUDA" in done.stderr


@pytest.mark.parametrize(
    ("card", "message"),
    [
        ({"FAIL_ALLOCATION": 1}, "out of memory"),
        *(({"FAIL_LAUNCH": launch}, "launch") for launch in (1, 7, 130)),
    ],
)
def test_a_failed_call_keeps_the_earlier_run(shell, card, message):
    shell.train()
    before = shell.snapshot()
    last = on_card(shell, card=card, status=1).stderr.splitlines()[-1]
    assert last.startswith("error: ") and message in last
    assert shell.snapshot() == before
