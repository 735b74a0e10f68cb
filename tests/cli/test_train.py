import bz2
import gzip
import json
import lzma
import os
import pty
import re
import subprocess

import pytest

import corpora
import scoring


def zstd(data):
    return subprocess.run(["zstd", "-c"], input=data, capture_output=True, check=True).stdout


@pytest.mark.parametrize("program", ["ldatrain", "ldainfer", "ldamodel"])
def test_help_and_version(shell, program):
    assert f"Usage: {program}" in shell.run(program, "--help").stdout
    assert re.fullmatch(rf"{program} \d+\.\d+\.\d+\n", shell.run(program, "--version").stdout)
    assert "--help" in shell.run(program, "--nonsense", status=2).stderr


def test_a_run_finds_the_themes_and_writes_every_output(shell, themes):
    done = shell.train()
    names = ["checkpoint.bin", "config.yaml", "doc_topics.tsv", "metrics.jsonl", "model.lda"]
    names += ["report.html", "study.bin", "topics.tsv"]
    assert sorted(shell.snapshot()) == [".ldatrain-files", *names]
    assert "per topic" in done.stderr and b"per topic" in shell.snapshot()["config.yaml"]
    assert done.stdout == shell.run("ldamodel", "topics", "--model", "out").stdout

    header, *topics = shell.table("out/topics.tsv")
    assert header[:3] == ["topic", "share", "words"]
    assert sum(float(row[1]) for row in topics) == pytest.approx(1, abs=1e-5)
    best_words = [sorted(row[2].split()[:8]) for row in topics]
    topic_of = [best_words.index(sorted(theme)) for theme in themes]

    header, *documents = shell.table("out/doc_topics.tsv")
    assert header == ["id", "topic_0", "topic_1", "topic_2"]
    assert [row[0] for row in documents] == [str(i + 1) for i in range(90)]
    for i, row in enumerate(documents):
        assert sum(map(float, row[1:])) == pytest.approx(1, abs=1e-5)
        assert float(row[1 + topic_of[i % 3]]) > 0.9


@pytest.mark.parametrize("sampler", ["alias", "exact"])
def test_metrics_agree_with_the_state(shell, sampler):
    fixed = ["model.optimize_priors=false", "output.state=true", "model.topics=8"]
    shell.train(*fixed, "train.iterations=60", "train.log_every=25", f"train.sampler={sampler}")
    metrics = [json.loads(row[0]) for row in shell.table("out/metrics.jsonl")]
    assert [m["iteration"] for m in metrics] == [25, 50, 60]
    assert 0 < metrics[0]["seconds"] < metrics[1]["seconds"] < metrics[2]["seconds"]

    state = shell.folder / "out/state.gz"
    lines = gzip.decompress(state.read_bytes()).decode().splitlines()
    assert lines[:3] == [
        "#doc source pos typeindex type topic",
        "#alpha : " + " ".join(["0.1"] * 8),
        "#beta : 0.01",
    ]
    text = (shell.folder / "themes.txt").read_text().replace(" and the", "")
    assert [line.split()[4] for line in lines[3:]] == text.split()
    (shell.folder / "tokens.txt").write_text(text)
    tokens = scoring.Tokens.read(shell.folder / "tokens.txt")
    score = scoring.log_likelihood(tokens, corpora.state_topics(state), scoring.Settings(8))
    assert metrics[-1]["loglik_per_token"] == pytest.approx(score, abs=1e-6)


def test_the_model_is_the_same_on_any_threads_and_simd_level(shell):
    levels = shell.train("train.simd=which", status=2).stderr.split("choose from ")[1]
    levels = levels.strip().split(", ")
    assert "scalar" in levels
    results = set()
    for level in levels:
        for threads in (1, 2, 7):
            shell.train("model.topics=40", f"train.simd={level}", f"train.threads={threads}")
            results.add((shell.snapshot()["model.lda"], shell.snapshot()["doc_topics.tsv"]))
    assert len(results) == 1


def test_the_resolved_config_repeats_the_run(shell):
    (shell.folder / "stop.txt").write_text("wheat\n")
    shell.train("train.seed=5", "preprocess.stopwords=[en, stop.txt]", "model.topics=6")
    first = shell.snapshot()
    assert b"wheat" not in first["topics.tsv"]
    shell.run("ldatrain", "--config", "out/config.yaml")
    for name in ("model.lda", "config.yaml"):
        assert shell.snapshot()[name] == first[name]


@pytest.mark.parametrize("pack", [gzip.compress, zstd, lzma.compress, bz2.compress])
def test_compressed_input_gives_the_same_model_and_damage_is_noticed(shell, pack):
    shell.train(out="plain")
    text = (shell.folder / "themes.txt").read_bytes()
    packed = pack(text[:1000]) + pack(text[1000:])
    (shell.folder / "packed").write_bytes(packed)
    shell.train(source="packed")
    assert shell.snapshot()["model.lda"] == shell.snapshot("plain")["model.lda"]

    (shell.folder / "packed").write_bytes(packed[:-3])
    assert "cut short" in shell.train(source="packed", status=2).stderr
    changed = bytearray(packed)
    changed[-200] ^= 1
    (shell.folder / "packed").write_bytes(changed)
    assert "error: packed" in shell.train(source="packed", status=2).stderr


def test_empty_documents_keep_their_rows(shell):
    (shell.folder / "five.txt").write_text("red fox\n\nthe and of\nblue jay\nred jay\n")
    shell.train("model.optimize_priors=false", source="five.txt")
    rows = shell.table("out/doc_topics.tsv")[1:]
    assert [row[0] for row in rows] == ["1", "2", "3", "4", "5"]
    assert rows[1][1:] == rows[2][1:] == ["0.333333"] * 3


def test_the_sparse_layout_holds_the_dense_shares_best_first(shell):
    shell.train("model.topics=12", out="dense")
    shell.train("model.topics=12", "output.doc_topics=sparse")
    header, *rows = shell.table("out/doc_topics.tsv")
    assert header == ["id", "topics"]
    for row, dense in zip(rows, shell.table("dense/doc_topics.tsv")[1:], strict=True):
        pairs = [pair.split(":") for pair in row[1].split()]
        assert all(dense[1 + int(topic)] == share for topic, share in pairs)
        assert float(pairs[0][1]) == max(map(float, dense[1:]))
    shell.train("output.doc_topics=none")
    assert "doc_topics.tsv" not in shell.snapshot()


def test_ten_times_the_documents_leave_the_model_as_small(shell):
    (shell.folder / "more.txt").write_text((shell.folder / "themes.txt").read_text() * 10)
    shell.train()
    shell.train(source="more.txt", out="more")
    assert len(shell.results("more")[0]) < 1.05 * len(shell.results()[0])


def test_ids_stay_text(shell):
    ids = ["a\tb\nc", "=1+1", "-5", "\x1b[2J", '"x']
    lines = [json.dumps({"id": name, "text": "red fox"}) + "\n" for name in ids]
    (shell.folder / "ids.jsonl").write_text("".join(lines))
    shell.train(source="ids.jsonl")
    written = [row[0] for row in shell.table("out/doc_topics.tsv")[1:]]
    assert written == [r"a\x09b\x0ac", "'=1+1", "-5", r"\x1b[2J", "'\"x"]


def test_progress_is_a_bar_on_a_terminal_and_lines_elsewhere(shell):
    log = shell.train("train.iterations=60").stderr
    assert re.search(r"^iteration 10/60 .* \d+:\d\d left$", log, re.MULTILINE)
    assert "\x1b" not in log

    reader, terminal = pty.openpty()
    command = shell.command("ldatrain", "-i", "themes.txt", "--set=train.iterations=20")
    subprocess.run(command, cwd=shell.folder, stderr=terminal, env={"TERM": "xterm"}, check=True)
    shown = b""
    while b"the results are in" not in shown:
        shown += os.read(reader, 4096)
    assert b"\r[########################] 20/20" in shown
