"""ldainfer works through its input in batches, and answers a pipe as it comes."""

import gzip
import json
import random
import select
import subprocess

import pytest

LINES = ["violin café melody", "comet orbit", "", "wheat"]
# The lines before the documents, and a document's line.
FORMATS = {
    "lines": ("", lambda i, text: text),
    "mallet": ("", lambda i, text: f"d{i} x {text}"),
    "jsonl": ("", lambda i, text: json.dumps({"id": f"d{i}", "text": text})),
    "csv": ("id,text\n", lambda i, text: f"d{i},{text}"),
    "tsv": ("id\ttext\n", lambda i, text: f"d{i}\t{text}"),
    "ldac": ("", lambda i, text: f"2 {i}:2 7:1"),
    "svmlight": ("", lambda i, text: f"1 {i + 1}:2 7:1"),
}


def next_line(process):
    """The wait is only there to end a test that would hang."""
    assert select.select([process.stdout], [], [], 60)[0], "no answer came"
    return process.stdout.readline().decode()


@pytest.mark.parametrize(
    ("name", "written", "encoding"),
    [
        *((name, "utf-8", "auto") for name in FORMATS),
        *(("lines", "latin1", told) for told in ("latin1", "auto")),
    ],
)
def test_each_line_is_answered_before_the_next_is_sent(shell, name, written, encoding):
    shell.train()
    head, line_of = FORMATS[name]
    lines = [line_of(i, text) + "\n" for i, text in enumerate(LINES)]
    lines[0] = head + lines[0]
    sent = [line.encode(written) for line in lines]
    (shell.folder / "new").write_bytes(b"".join(sent))
    args = ["-m", "out", "-s", f"corpus.format={name}", "-s", f"corpus.encoding={encoding}"]
    header, *rows = shell.run("ldainfer", *args, "-i", "new").stdout.splitlines(keepends=True)
    command = shell.command("ldainfer", *args, "-i", "-")
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "bufsize": 0}
    with subprocess.Popen(command, cwd=shell.folder, **pipes) as process:
        assert next_line(process) == header
        for line, row in zip(sent, rows, strict=True):
            process.stdin.write(line)
            assert next_line(process) == row
        process.stdin.close()
        assert process.stdout.read() == b""
    assert process.returncode == 0


@pytest.mark.parametrize("encode", [gzip.compress, lambda b: b.decode().encode("utf-16")])
def test_a_pipe_with_a_format_may_be_compressed_or_wide(shell, encode):
    shell.train()
    text = shell.read("themes.txt")
    command = shell.command("ldainfer", "-m", "out", "-i", "-", "-s", "corpus.format=lines")
    done = subprocess.run(
        command, cwd=shell.folder, input=encode(text.encode()), capture_output=True
    )
    assert done.stdout.decode() == shell.infer(text).stdout


def test_rows_and_ids_go_on_across_batches(shell, themes):
    shell.train()
    kinds = [" ".join(theme[:2]) for theme in themes]
    ids = [*range(25000), 24999]
    shell.write("new.csv", "id,text\n" + "".join(f"d{i},{kinds[i % 3]}\n" for i in ids))
    quick = ["--iterations", 1, "--threads", 1]
    rows = shell.run("ldainfer", "-m", "out", "-i", "new.csv", *quick).stdout.splitlines()[1:]
    alone = [
        row.split("\t", 1)[1]
        for row in shell.infer("\n".join(kinds), *quick).stdout.splitlines()[1:]
    ]
    assert rows[:-1] == [f"d{i}\t{alone[i % 3]}" for i in range(25000)]
    assert rows[-1].startswith("d24999~2\t")


def test_counts_give_the_same_rows_in_any_order(shell):
    shell.train()
    entries = [f"{d} {1 + (d + j) % 24} {1 + j}\n" for d in range(2, 20000) for j in range(2)]
    head = f"20001\n24\n{len(entries)}\n"
    shell.write("ordered.uci", head + "".join(entries))
    random.Random(1).shuffle(entries)
    shell.write("shuffled.uci", head + "".join(entries))
    ordered, shuffled = (
        shell.run("ldainfer", "-m", "out", "-i", name, "--iterations", 1).stdout
        for name in ("ordered.uci", "shuffled.uci")
    )
    assert ordered.count("\n") == 20002
    assert ordered == shuffled


def test_a_late_fault_leaves_the_earlier_file(shell):
    shell.train()
    shell.write("new.csv", "id,text\n" + "".join(f"{i},comet\n" for i in range(30000)) + "a,b,c\n")
    shell.write("new.tsv", "earlier")
    args = ["-m", "out", "-i", "new.csv", "-o", "new.tsv", "--iterations", 1, "--threads", 1]
    assert "new.csv:30002" in shell.run("ldainfer", *args, status=2).stderr
    assert shell.read("new.tsv") == "earlier"
    assert not list(shell.folder.glob(".*"))
