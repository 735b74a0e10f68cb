"""The output folder stands alone, and nothing of the user's in it is lost."""

import csv
import os
import random
import shutil
import signal
import subprocess
from pathlib import Path

import pytest

DATA = Path(__file__).parent.parent / "data"
LONG = "Strongly agrees that the council should spend more on the parks, the roads and the schools"


@pytest.fixture
def survey(shell, themes):
    rng = random.Random(1)
    with (shell.folder / "in.csv").open("w", newline="") as file:
        table = csv.writer(file)
        table.writerow(["text", *(f"q{i}" for i in range(70)), "gender", "view", "remark"])
        for i in range(90):
            answers = [rng.randint(1, 5) for _ in range(70)]
            text = " ".join(rng.choices(themes[i % 3], k=25))
            view = f"{LONG}, {'and' if i % 3 else 'but not'} on the library"
            table.writerow([text, *answers, "fm"[i % 2], view, f"secret {i}"])


def model(shell, command, folder, *args, **options):
    return shell.run("ldamodel", command, "-m", folder, *args, **options)


def methods(shell, folder):
    page = model(shell, "report", folder, "-o", "-").stdout
    return page.split('"methods":"')[1].split('","')[0]


@pytest.mark.parametrize("setting", ["corpus.split=10", "output.doc_topics=none"])
def test_a_moved_folder_needs_no_corpus(shell, survey, setting):
    shell.train(setting, "train.holdout=0.1", "corpus.text_field=text", source="in.csv")

    def results(folder):
        model(shell, "edit", folder, "--merge", "0,1", "-o", f"{folder}-merged")
        model(shell, "export", folder, "-f", "csv", "-o", f"{folder}-csv")
        edited = shell.snapshot(f"{folder}-merged")
        for name in ("config.yaml", "report.html", ".ldatrain-files"):
            del edited[name]
        effects = model(shell, "effects", folder, "--by", "gender,view", "--tsv").stdout
        return effects, edited, shell.snapshot(f"{folder}-csv"), methods(shell, folder)

    before = results("out")
    assert "gender=m" in before[0]
    assert f"view={LONG}, but not on the library" in before[0]
    (shell.folder / "in.csv").unlink()
    shutil.move(shell.folder / "out", shell.folder / "moved")
    assert results("moved") == before


def test_a_column_that_is_added_later_can_be_used(shell, survey):
    shell.train("corpus.text_field=text", source="in.csv")
    header, *rows = shell.read("in.csv").splitlines()
    shell.write(
        "in.csv", f"{header},late\n" + "".join(f"{r},{'ab'[i % 2]}\n" for i, r in enumerate(rows))
    )
    os.utime(shell.folder / "out/study.bin", (0, 0))
    assert "late=b" in model(shell, "effects", "out", "--by", "late", "--tsv").stdout


def test_free_text_can_be_kept_out(shell, survey):
    shell.train("corpus.text_field=text", source="in.csv")
    assert b"secret 7" in shell.snapshot()["study.bin"]
    shell.train("corpus.text_field=text", "output.excerpts=false", source="in.csv")
    assert [name for name, content in shell.snapshot().items() if b"secret" in content] == []
    assert "gender=m" in model(shell, "effects", "out", "--by", "gender", "--tsv").stdout


@pytest.mark.parametrize("name", ["folder-0.1", "study-v1"])
def test_released_folders_open(shell, name):
    shutil.copytree(DATA / name, shell.folder / "old")
    rows = model(shell, "effects", "old", "--by", "group", "--tsv", "--fixed").stdout.splitlines()
    assert [abs(float(row.split("\t")[2])) > 0.9 for row in rows[1:]] == [True, True]
    model(shell, "edit", "old", "--name", "0=First", "-o", "new")
    assert "learned from the data" in methods(shell, "new")


def test_the_methods_say_what_was_done_also_after_edits_and_updates(shell):
    shell.train("model.seed_words={farm: [wheat, barley]}")
    shell.write("out/comparison.tsv", "topics\n3\n")
    plain = methods(shell, "out")
    assert "The number of topics" not in plain
    for part in ("ldatrain's for English", "a search among more topics", "farm: wheat, barley"):
        assert part in plain
    shell.run("ldatrain", "-i", "themes.txt", "-k", "auto", "-o", "auto")
    model(shell, "edit", "auto", "--merge", "0,1", "-o", "merged")
    shell.run("ldatrain", "-i", "themes.txt", "--update", "merged", "-o", "updated")
    updated = methods(shell, "updated")
    for part in ("The number of topics", "learned from", "merged into", "the other 90 in one step"):
        assert part in updated


def test_training_does_not_overwrite_edits(shell):
    shell.train()
    model(shell, "edit", "out", "--name", "0=Mine", "-o", "named")
    before = shell.snapshot("named")
    assert "named or merged" in shell.run("ldatrain", "-c", "named/config.yaml", status=2).stderr
    assert shell.snapshot("named") == before


def test_an_edit_leaves_no_checkpoint_of_another_model(shell):
    shell.train()
    shell.train("train.seed=2", out="other")
    model(shell, "edit", "out", "--name", "0=Mine", "-o", "other")
    assert "checkpoint.bin" not in shell.snapshot("other")


def stop_at(shell, line, *args):
    with subprocess.Popen(
        shell.command("ldatrain", "-i", "themes.txt", "-o", "out", *args),
        cwd=shell.folder,
        stderr=subprocess.PIPE,
        text=True,
    ) as process:
        assert any(line in logged for logged in process.stderr)
        assert any(logged.endswith(" left\n") for logged in process.stderr)
        process.send_signal(signal.SIGTERM)
        process.stderr.read()
    assert process.returncode == 128 + signal.SIGTERM


def test_resuming_with_fewer_runs_is_refused(shell):
    endless = ["-k", "3", "-s", "train.iterations=100000000"]
    stop_at(shell, "run 1 of 60", *endless, "-s", "train.runs=60")
    done = shell.run("ldatrain", "-i", "themes.txt", "-o", "out", *endless, "--resume", status=2)
    assert "train.runs was 60 and is now 1" in done.stderr
    assert (shell.folder / "out/.runs/0/checkpoint.bin").exists()


def test_a_stopped_comparison_leaves_the_earlier_one_whole(shell):
    def results():
        files = (shell.folder / "out").rglob("*")
        return {f: f.read_bytes() for f in files if f.is_file() and f.name != "checkpoint.bin"}

    shell.run("ldatrain", "-i", "themes.txt", "-o", "out", "-k", "3,200")
    before = results()
    stop_at(
        shell, "training 200", "-k", "3,200", "-s", "train.seed=2", "-s", "train.iterations=4000"
    )
    assert results() == before


def test_a_reader_finishes_the_renames_of_a_killed_run(shell):
    shell.train()
    shell.train("model.topics=2", out="new")
    names = ["doc_topics.tsv", "model.lda", "study.bin", "topics.tsv"]
    for name in names:
        shutil.copy(shell.folder / "new" / name, shell.folder / f"out/.{name}.7.ldatrain-tmp")
    shell.write("out/.ldatrain-renames", "".join(f"7 {name}\n" for name in names))
    assert model(shell, "topics", "out").stdout == model(shell, "topics", "new").stdout
    assert all(shell.snapshot()[name] == shell.snapshot("new")[name] for name in names)


def test_standard_input_is_not_overwritten(shell):
    shell.train()
    with (shell.folder / "themes.txt").open() as text:
        done = shell.run(
            "ldainfer", "-m", "out", "-i", "-", "-o", "themes.txt", stdin=text, status=2
        )
    assert "also an input" in done.stderr


def test_resuming_an_update_with_another_fade_names_the_key(shell):
    shell.train()
    update = ["-i", "themes.txt", "--update", "out", "-o", "new"]
    shell.run("ldatrain", *update)
    done = shell.run("ldatrain", *update, "--resume", "-s", "train.fade=0.5", status=2)
    assert "train.fade was 0 and is now 0.5" in done.stderr
    assert "seed words" not in done.stderr


def test_a_word_joins_once_the_updates_have_had_it_often_enough(shell):
    shell.train("preprocess.min_df=5")
    shell.write("more.txt", "wheat quinoa barley\n" * 4)
    update = ["-i", "more.txt", "-s", "preprocess.min_df=5"]
    assert (
        "dropped 1 new words" in shell.run("ldatrain", *update, "--update", "out", "-o", "a").stderr
    )
    assert "1 new words join" in shell.run("ldatrain", *update, "--update", "a", "-o", "b").stderr
    assert "quinoa" in shell.read("b/topics.tsv")
