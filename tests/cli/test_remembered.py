"""Later commands read documents as the training did: in its fields, and by its rules for words."""

import json

import pytest


def write_two_texts(shell, themes, name, backwards=False):
    """`brief` is about theme i, and the longer `body` about the next."""
    rows = [["key", "brief", "body"]]
    for i in range(30):
        rows.append([f"d{i}", " ".join(themes[i % 3][:5]), " ".join(themes[(i + 1) % 3] * 3)])
    lines = [",".join(row[::-1] if backwards else row) + "\n" for row in rows]
    (shell.folder / name).write_text("".join(lines))


def test_inference_and_scores_read_the_trainings_fields(shell, themes):
    write_two_texts(shell, themes, "old.csv")
    write_two_texts(shell, themes, "new.csv", backwards=True)
    named = ["corpus.text_field=brief", "corpus.id_field=key"]
    shell.train(*named, source="old.csv")
    for command in ["ldainfer"], ["ldamodel", "eval", "--json"], ["ldamodel", "report", "-o", "-"]:
        args = [*command, "-m", "out", "-i", "new.csv"]
        found = shell.run(*args).stdout
        assert found == shell.run(*args, *(f"--set={key}" for key in named)).stdout
        assert found != shell.run(*args, "--set=corpus.text_field=body").stdout


def test_a_file_without_the_trainings_fields_is_still_read(shell, themes):
    write_two_texts(shell, themes, "old.csv")
    shell.train("corpus.text_field=brief", source="old.csv")
    record = json.dumps({"text": "comet orbit galaxy"})
    assert shell.infer(record).stdout == shell.infer("comet orbit galaxy").stdout


@pytest.mark.parametrize("topics", ["3", "2,3"])
def test_a_resumed_run_keeps_its_rules_for_words(shell, topics):
    text = shell.folder / "themes.txt"
    text.write_text(text.read_text().replace("comet", "covid-19"))
    run = ["ldatrain", "-i", text, "-k", topics, "--resume"]
    shell.run(*run, "--set=train.iterations=30", "--set=preprocess.rules=1")
    for iterations in 40, 50:
        log = shell.run(*run, f"--set=train.iterations={iterations}").stderr
        assert "preprocess.rules 1, so this one keeps" in log and "resuming after" in log
    assert "rules: 1" in next((shell.folder / "out").rglob("config.yaml")).read_text()
    refusal = shell.run(*run, "--set=preprocess.rules=2", status=2).stderr
    assert "preprocess.rules was 1 and is now 2" in refusal
