import csv
import datetime
import json
import random
import re
import resource

import pytest


@pytest.fixture
def books(shell, themes):
    """Book b has 600 words of theme b, and then 1,200 of the next theme."""
    rng = random.Random(1)
    (shell.folder / "books").mkdir()
    for b in range(3):
        words = rng.choices(themes[b], k=600) + rng.choices(themes[(b + 1) % 3], k=1200)
        (shell.folder / f"books/{b}.txt").write_text(" ".join(words))
    return shell


def expect_sources_as_their_passages(passages, sources):
    assert [row[0] for row in passages[1:]] == [
        f"{b}.txt#{p}" for b in range(3) for p in range(1, 19)
    ]
    assert [row[0] for row in sources] == ["id", "0.txt", "1.txt", "2.txt"]
    for b, row in enumerate(sources[1:]):
        own = [list(map(float, cells[1:])) for cells in passages[1 + 18 * b :][:18]]
        shares = list(map(float, row[1:]))
        assert shares == pytest.approx(
            [sum(column) / 18 for column in zip(*own, strict=True)], abs=0.01
        )
        assert sorted(shares) == pytest.approx([0, 1 / 3, 2 / 3], abs=0.02)


def test_training_and_inference_give_passages_and_sources(books):
    books.train("corpus.split=100", source="books")
    expect_sources_as_their_passages(
        books.table("out/doc_topics.tsv"), books.table("out/source_topics.tsv")
    )
    infer = ("ldainfer", "-m", "out", "-i", "books", "-o", "p.tsv")
    books.run(*infer, "--set", "corpus.split=100", "--sources", "s.tsv")
    expect_sources_as_their_passages(books.table("p.tsv"), books.table("s.tsv"))
    books.run(*infer)
    assert len(books.table("p.tsv")) == 4

    assert "corpus.split" in books.train(source="books").stderr
    assert not (books.folder / "out/source_topics.tsv").exists()


def test_the_report_has_trends_for_unix_times_and_quarters(shell):
    with (shell.folder / "dated.csv").open("w") as file:
        table = csv.writer(file)
        table.writerow(["created", "period", "price", "text"])
        for d, line in enumerate((shell.folder / "themes.txt").read_text().splitlines()):
            time = datetime.datetime(1931 + d, 6, 1, tzinfo=datetime.UTC).timestamp()
            period = f"{2011 + d % 2}Q{1 + d % 3}" if d % 4 else "NA"
            table.writerow([int(time), period, 1900 + d, line])
    shell.train(source="dated.csv")
    page = (shell.folder / "out/report.html").read_text()
    found = re.findall(r'"name":"(\w+)","kind":"(\w+)","labels":(\[.*?\])', page)
    assert [(name, kind, json.loads(labels)[0]) for name, kind, labels in found] == [
        ("created", "time", "1930"),
        ("period", "time", "2011Q1"),
        ("price", "range", "1900"),
    ]


def test_running_out_of_memory_while_loading_gives_an_estimate(shell):
    (shell.folder / "many.txt").write_text("red fox\n" * 4_000_000)
    limit = 300_000_000
    done = shell.train(
        "train.threads=1",
        source="many.txt",
        status=2,
        preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_AS, (limit, limit)),
    )
    assert re.search(r"many.txt: out of memory .* 28 MB needs about 1\.\d GB.* 0.3 GB", done.stderr)
