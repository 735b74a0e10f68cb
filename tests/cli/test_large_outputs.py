"""output.doc_topics=npy, and results that cannot fit on the disk."""

import shutil

import numpy as np
import pytest

NPY = "output.doc_topics=npy"


def test_the_array_and_its_ids_are_the_dense_table(shell):
    shell.write("themes.txt", shell.read("themes.txt") + "\n")  # an empty document
    shell.train(out="table")
    shell.train(NPY)
    rows = shell.table("table/doc_topics.tsv")[1:]
    array = np.load(shell.folder / "out/doc_topics.npy", mmap_mode="r")
    assert array.dtype == np.float32
    assert array == pytest.approx(np.array([row[1:] for row in rows], float), rel=1e-5)
    assert shell.read("out/doc_ids.txt").splitlines() == [row[0] for row in rows]
    assert "doc_topics.tsv" not in shell.snapshot()


def test_later_commands_read_the_array_without_the_corpus(shell):
    shell.train(out="table")
    shell.train(NPY)
    (shell.folder / "themes.txt").unlink()
    for model in ("table", "out"):
        shell.run("ldamodel", "export", "-m", model, "--format=csv", "-o", f"{model}-csv")
    assert shell.read("out-csv/doc_topics.csv") == shell.read("table-csv/doc_topics.csv")

    (shell.folder / "out/study.bin").unlink()
    array = shell.folder / "out/doc_topics.npy"
    array.write_bytes(array.read_bytes()[:-5])
    log = shell.run("ldamodel", "report", "-m", "out", "-o", "page.html").stderr
    assert "doc_topics.npy: row 89: it is cut short" in log


@pytest.mark.parametrize("has_manifest", [True, False])
def test_a_run_in_another_layout_removes_the_array(shell, has_manifest):
    shell.train(NPY)
    if not has_manifest:
        (shell.folder / "out/.ldatrain-files").unlink()
    shell.train()
    assert not {"doc_topics.npy", "doc_ids.txt"} & set(shell.snapshot())


def test_a_table_that_cannot_fit_is_refused_before_training(shell):
    topics = 65535
    documents = shutil.disk_usage(shell.folder).free // (8 * topics)
    if documents > 5_000_000:
        pytest.skip("this disk is too large to fill")
    shell.train()
    before = shell.snapshot()
    shell.write("themes.txt", shell.read("themes.txt") + "\n" * documents)
    log = shell.train(f"model.topics={topics}", status=2).stderr
    assert "set output.doc_topics to sparse, npy or none" in log.splitlines()[-1]
    assert "training" not in log
    assert shell.snapshot() == before
