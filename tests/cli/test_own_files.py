"""The programs replace and remove only what they wrote, and one run at a time has a folder."""

import contextlib
import gzip
import json
import os
import shutil
import subprocess
import time

import pytest

MANIFEST = ".ldatrain-files"
RESULTS = ["topics.tsv", "doc_topics.tsv", "metrics.jsonl", "config.yaml", "state.gz"]
COMPARISON = "model.topics=[2, 3]"
MALLET_STATE = gzip.compress(
    b"#doc source pos typeindex type topic\n#alpha : 0.1 0.1 0.1 \n#beta : 0.01\n0 NA 0 0 oats 2\n"
)


def files_below(folder):
    return {str(f.relative_to(folder)): f.read_bytes() for f in folder.rglob("*") if f.is_file()}


def plant(shell, name, content=b"mine\n"):
    path = shell.folder / name
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_bytes(content)
    return path


def append_note(path):
    path.write_bytes(path.read_bytes() + b"# my note\n")


def assert_refused(shell, name, *settings):
    before = files_below(shell.folder)
    log = shell.train(*settings, status=2).stderr
    assert f"error: out/{name}: " in log and "rename or delete it" in log
    assert "loaded" not in log
    assert files_below(shell.folder) == before


def train_as_first_release(shell, *settings):
    """Version 0.1.0 kept no manifest, and wrote six decimals in metrics.jsonl."""
    shell.train("train.sampler=alias", "preprocess.rules=1", *settings)
    for manifest in shell.folder.rglob(MANIFEST):
        manifest.unlink()
    for metrics in shell.folder.rglob("metrics.jsonl"):
        metrics.write_text(
            '{"iteration": 60, "seconds": 0.010000, "loglik_per_token": -2.300000}\n'
        )


@contextlib.contextmanager
def waiting_run(shell, *args):
    """A run that has taken its folder, and waits for its corpus on a pipe."""
    pipe = shell.folder / "pipe"
    os.mkfifo(pipe)
    command = shell.command("ldatrain", "-i", "pipe", "--set=train.iterations=20", *args)
    with subprocess.Popen(command, cwd=shell.folder, stderr=subprocess.PIPE, text=True) as process:
        try:
            while True:
                with contextlib.suppress(OSError):  # until the run opens the other end
                    descriptor = os.open(pipe, os.O_WRONLY | os.O_NONBLOCK)
                    break
                assert process.poll() is None
                time.sleep(0.01)
            os.set_blocking(descriptor, True)
            with os.fdopen(descriptor, "w") as corpus:
                yield process, corpus
        finally:
            process.kill()
            pipe.unlink()


def finish(shell, process, corpus):
    corpus.write((shell.folder / "themes.txt").read_text())
    corpus.close()
    log = process.stderr.read()
    assert process.wait() == 0, log
    return log


@pytest.mark.parametrize("name", [*RESULTS, "model.lda", "checkpoint.bin"])
def test_a_file_of_the_users_is_not_overwritten(shell, name):
    plant(shell, f"out/{name}", b"ldatrain is the subject of this note\n")
    assert_refused(shell, name, "output.state=true")


@pytest.mark.parametrize("name", ["comparison.tsv", "comparison.html", "k3/topics.tsv"])
def test_a_comparison_checks_all_its_folders_first(shell, name):
    plant(shell, f"out/{name}")
    assert_refused(shell, name, COMPARISON)
    assert not (shell.folder / "out/k2").exists()


@pytest.mark.parametrize("has_manifest", [True, False])
def test_an_edited_result_is_not_overwritten(shell, has_manifest):
    if has_manifest:
        shell.train("output.state=true")
    else:
        train_as_first_release(shell, "output.state=true")
    for name in RESULTS:
        path = shell.folder / "out" / name
        written = path.read_bytes()
        path.write_bytes(MALLET_STATE) if name == "state.gz" else append_note(path)
        assert_refused(shell, name, "output.state=true")
        path.write_bytes(written)
    shell.train()
    assert "state.gz" not in shell.snapshot()


def test_the_manifest_notices_one_changed_character(shell):
    shell.train()
    table = shell.folder / "out/doc_topics.tsv"
    table.write_text(table.read_text().replace("\n7\t", "\nx\t"))
    assert_refused(shell, "doc_topics.tsv")
    for _ in range(2):
        assert "edited, so it stays" in shell.train("output.doc_topics=none").stderr
    assert "\nx\t" in table.read_text()


@pytest.mark.parametrize("settings", [[], [COMPARISON]])
def test_a_state_of_mallets_is_not_removed(shell, settings):
    state = plant(shell, "out/state.gz", MALLET_STATE)
    shell.train()
    shell.train(*settings)
    assert state.read_bytes() == MALLET_STATE


@pytest.mark.parametrize(
    "setting", ["output.doc_topics=sparse", "train.holdout=0.2", "model.seed_words={a: [wheat]}"]
)
def test_a_folder_without_a_manifest_is_reused(shell, setting):
    train_as_first_release(shell, setting)
    shell.train(setting, "model.topics=4")
    (shell.folder / "out" / MANIFEST).unlink()
    assert "warning" not in shell.train("output.report=false").stderr
    assert "report.html" not in shell.snapshot()


def test_a_manifest_that_the_first_release_outdated_is_ignored(shell):
    shell.train()
    outdated = shell.snapshot()[MANIFEST]
    shutil.rmtree(shell.folder / "out")
    train_as_first_release(shell)
    plant(shell, f"out/{MANIFEST}", outdated)
    shell.train()


def test_an_edited_config_can_be_run_and_is_kept(shell):
    shell.train()
    config = shell.folder / "out/config.yaml"
    edited = config.read_text().replace("topics: 3", "topics: 4  # one more")
    config.write_text(edited)
    assert "config.kept1.yaml" in shell.run("ldatrain", "-c", config).stderr
    assert len(shell.table("out/topics.tsv")) == 5
    assert (shell.folder / "out/config.kept1.yaml").read_text() == edited


def test_a_file_that_appears_during_the_run_is_kept(shell):
    plant(shell, "out/topics.kept1.tsv", b"older\n")
    with waiting_run(shell) as run:
        plant(shell, "out/topics.tsv")
        assert "kept as" in finish(shell, *run)
    files = shell.snapshot()
    assert (files["topics.kept1.tsv"], files["topics.kept2.tsv"]) == (b"older\n", b"mine\n")
    assert files["topics.tsv"].startswith(b"topic\t")


def test_a_second_run_in_a_folder_is_refused(shell):
    shell.train()
    with waiting_run(shell, "-k", 4) as run:
        before = shell.snapshot()
        for settings in [], [COMPARISON]:
            assert "in use by another run" in shell.train(*settings, status=2).stderr
        assert "in use" in shell.run("ldamodel", "report", "-m", "out", status=2).stderr
        assert shell.snapshot() == before
        shell.infer("comet")
        finish(shell, *run)
    assert len(shell.table("out/topics.tsv")) == 5


def test_a_killed_comparison_leaves_no_lock(shell):
    with waiting_run(shell, "-k", "2,3") as (process, _):
        assert "in use" in shell.train(out="out/k3", status=2).stderr
        process.kill()
        process.wait()
    assert files_below(shell.folder / "out") == {}
    shell.train(COMPARISON)


@pytest.mark.parametrize("has_manifest", [True, False])
def test_a_comparison_and_a_single_run_replace_each_other(shell, has_manifest):
    def top():
        if not has_manifest:
            (shell.folder / "out" / MANIFEST).unlink()
        return {file.name for file in (shell.folder / "out").iterdir()} - {MANIFEST}

    shell.train()
    single = top()
    shell.train(COMPARISON)
    assert top() == {"comparison.html", "comparison.tsv", "k2", "k3"}
    assert "one model: out/k2, out/k3" in shell.infer("comet", status=2).stderr
    assert "out/k2" in shell.run("ldamodel", "topics", "-m", "out", status=2).stderr
    shell.train()
    assert top() == single | {"k2", "k3"}


def test_a_model_that_the_first_release_left_beside_a_comparison_gets_a_warning(shell):
    shell.train(COMPARISON)
    os.utime(shutil.copy(shell.folder / "out/k2/model.lda", shell.folder / "out"), (1, 1))
    assert "older than the comparison" in shell.infer("comet").stderr


@pytest.mark.parametrize("has_manifest", [True, False])
@pytest.mark.parametrize("kind", ["csv", "mallet"])
def test_an_export_replaces_only_an_unedited_export(shell, kind, has_manifest):
    export = ["ldamodel", "export", "-m", "out", "-f", kind, "-o", "tables"]
    for topics in 3, 4:
        shell.train(f"model.topics={topics}")
        shell.run(*export)
        if not has_manifest:
            (shell.folder / "tables" / MANIFEST).unlink()
    for name, written in shell.snapshot("tables").items():
        if name != MANIFEST:
            append_note(shell.folder / "tables" / name)
            before = shell.snapshot("tables")
            assert "overwrite" in shell.run(*export, status=2).stderr
            assert shell.snapshot("tables") == before
            plant(shell, f"tables/{name}", written)


def test_mallets_own_tables_are_not_overwritten(shell):
    shell.train()
    plant(shell, "tables/topic-keys.txt", b"0\t0.5\toats rye \n")
    plant(
        shell, "tables/doc-topics.txt", b"0\tfile:/a.txt\t0.3333333333333333\t0.6666666666666666\n"
    )
    before = shell.snapshot("tables")
    shell.run("ldamodel", "export", "-m", "out", "-f", "mallet", "-o", "tables", status=2)
    assert shell.snapshot("tables") == before


@pytest.mark.parametrize("command", [["report"], ["export", "-f", "pyldavis"]])
def test_a_named_page_or_export_replaces_only_its_own_kind(shell, command):
    shell.train()
    args = ["ldamodel", *command, "-m", "out", "-o", "named"]
    shell.run(*args)
    shell.run(*args)
    named = plant(shell, "named", json.dumps({"mine": []}).encode())
    assert "is kept" in shell.run(*args, status=2).stderr
    assert b"mine" in named.read_bytes()
    assert not (shell.folder / MANIFEST).exists()


def test_a_rewritten_report_is_still_ours_and_an_edited_one_is_not(shell):
    shell.train()
    shell.run("ldamodel", "report", "-m", "out", "-i", "-", "-o", "out/report.html", input="comet")
    assert "warning" not in shell.train().stderr
    page = shell.folder / "out/report.html"
    page.write_text(page.read_text().replace("<title>", "<title>My "))
    assert "is kept" in shell.run("ldamodel", "report", "-m", "out", status=2).stderr
    assert "stays" in shell.train().stderr
    assert "<title>My " in page.read_text()
