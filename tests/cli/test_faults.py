import resource

import pytest


def only_error(done):
    errors = [line for line in done.stderr.splitlines() if line.startswith("error: ")]
    assert len(errors) == 1
    assert done.stdout == ""
    return errors[0]


@pytest.mark.parametrize(
    ("setting", "message"),
    [
        ("model.topcs=5", "did you mean 'model.topics'?"),
        ("model.topics=65536", "from 1 to 65535"),
        ("model.topics", "KEY=VALUE"),
        ("corpus.path=absent.txt", "absent.txt: no such file"),
        ("corpus.path=/dev/null", "no documents"),
        ("corpus.text_field=body", "no column 'body'"),
        ("corpus.format=jsonl", "themes.txt:1:"),
        ("preprocess.min_df=1000", "vocabulary is empty"),
        ("train.holdout=1", "leaves none"),
    ],
)
def test_bad_input_is_status_2_and_keeps_the_earlier_run(shell, setting, message):
    shell.train()
    before = shell.snapshot()
    assert message in only_error(shell.train(setting, status=2))
    assert shell.snapshot() == before


@pytest.mark.parametrize("folder", ["out", "out/deeper/still"])
def test_a_failed_first_run_leaves_no_folder(shell, folder):
    shell.train("preprocess.min_df=1000", out=folder, status=2)
    assert not (shell.folder / "out").exists()


@pytest.mark.parametrize("folder", ["themes.txt/out", "/proc/self"])
def test_an_unwritable_folder_is_found_before_any_work(shell, folder):
    done = shell.train(out=folder, status=2)
    assert folder in only_error(done)
    assert "loaded" not in done.stderr


def test_the_users_own_files_are_not_overwritten(shell):
    config = "corpus: {path: themes.txt}\noutput: {dir: .}\n"
    (shell.folder / "config.yaml").write_text(config)
    assert "overwrite" in only_error(shell.run("ldatrain", "-c", "config.yaml", status=2))
    assert (shell.folder / "config.yaml").read_text() == config


@pytest.mark.parametrize(
    "settings",
    [
        ["train.initial_state=out/state.gz"],
        ["corpus.path=out/*.tsv"],
        ["corpus.path=out", "model.topics=[2, 3]"],
        ["preprocess.stopwords=out/topics.tsv"],
    ],
)
def test_no_input_is_overwritten(shell, settings):
    shell.train("output.state=true")
    before = shell.snapshot()
    assert "overwrite" in only_error(shell.train(*settings, status=2))
    assert shell.snapshot() == before


@pytest.mark.parametrize("report", ["true", "false"])
def test_the_users_own_page_stays(shell, report):
    shell.train()
    (shell.folder / "out/report.html").write_text("mine")
    shell.train(f"output.report={report}")
    assert shell.snapshot()["report.html"] == b"mine"


def test_no_program_writes_over_a_file_of_a_glob_or_folder(shell):
    (shell.folder / "data").mkdir()
    (shell.folder / "data/topics.csv").write_text("text\nred fox\nblue jay\n")
    shell.train(source="data")
    before = shell.snapshot("data")
    infer = ["ldainfer", "-m", "out", "-i", "data/*.csv", "-o", "data/topics.csv"]
    for command in (infer, ["ldamodel", "export", "-m", "out", "--format=csv", "-o", "data"]):
        assert "also an input" in only_error(shell.run(*command, status=2))
    assert shell.snapshot("data") == before


def test_stored_shares_are_not_given_to_reordered_documents(shell):
    lines = [f"{'comet orbit ' * i}wheat\n" for i in range(1, 9)]
    (shell.folder / "a.txt").write_text("".join(lines))
    shell.train(source="a.txt")
    export = ["ldamodel", "export", "-m", "out", "--format=csv", "-o", "tables"]
    assert "warning" not in shell.run(*export).stderr
    (shell.folder / "a.txt").write_text("".join(reversed(lines)))
    assert "in another order" in shell.run(*export).stderr


def test_a_failed_write_keeps_the_earlier_run(shell):
    shell.train()
    before = shell.snapshot()

    def small_files():
        resource.setrlimit(resource.RLIMIT_FSIZE, (20000, 20000))

    done = shell.train(
        "model.topics=200", "train.checkpoint_every=0", status=1, preexec_fn=small_files
    )
    assert "doc_topics.tsv: writing failed" in only_error(done)
    assert shell.snapshot() == before


def test_a_job_too_large_for_memory_gets_its_estimate(shell):
    (shell.folder / "big.uci").write_text("1\n100000\n1\n1 1 1\n")

    def two_gigabytes():
        resource.setrlimit(resource.RLIMIT_AS, (2 * 10**9, 2 * 10**9))

    settings = ["train.sampler=exact", "model.topics=50000", "train.threads=1"]
    done = shell.train(*settings, source="big.uci", status=2, preexec_fn=two_gigabytes)
    assert "needs about 20.0 GB" in only_error(done)


def test_a_damaged_or_missing_model_is_status_2(shell):
    shell.train()
    model = shell.folder / "out/model.lda"
    model.write_bytes(model.read_bytes()[:-1])
    assert "damaged" in only_error(shell.infer("comet", status=2))
    assert "damaged" in only_error(shell.run("ldamodel", "topics", "-m", "out", status=2))
    model.unlink()
    assert "out/model.lda" in only_error(shell.infer("comet", status=2))
