"""The import commands. The expected tokens are those that MALLET 2.0.8 gives for these inputs."""

import random
import re
from pathlib import Path

import pytest

DATA = Path(__file__).parents[1] / "data"
TEXT = """\
d1 sport The goal keeper's goal, was a great-goal! Team won
d2,sport\tteam goal won the match; team won
d3 bank Bank loan A&B <tag> ÉCOLE İstanbul ΟΔΟΣ straße bank loan
d4 bank
d5 bank money loan team bank
"""


def documents(shell, name="in.mallet"):
    rows = shell.mallet("info", "--input", name, "--print-matrix", "siw").stdout.split("\n\n")
    return [row for row in rows if row.strip()]


def imported(shell, text, *flags, command="import-file"):
    shell.write("in.txt", text)
    shell.mallet(command, "--input", "in.txt", "--output", "in.mallet", "--keep-sequence", *flags)
    return documents(shell)


def words(shell, name="in.mallet"):
    return shell.mallet("info", "--input", name, "--print-features").stdout.split()


def test_the_default_patterns(shell):
    assert imported(shell, TEXT) == [
        "d1 sport the goal keeper's goal was great-goal team won",
        "d2,sport team goal won the match team won",
        "d3 bank bank loan a&b tag école stanbul οδος straße bank loan",
        "d4 bank",
        "d5 bank money loan team bank",
    ]
    assert words(shell)[:6] == ["the", "goal", "keeper's", "was", "great-goal", "team"]


@pytest.mark.parametrize("tokens", [r"\p{L}[\p{L}\p{P}]+\p{L}", r"\S+"])
def test_the_quick_patterns_match_as_the_general_engine_does(shell, tokens):
    rng = random.Random(1)
    text = "".join(
        "".join(rng.choices("ab é中'-,. \t1+\u00a0\v𐐀", k=40)) + "\n" for _ in range(300)
    )
    quick = imported(shell, text, "--token-regex", tokens)
    line = r"^(\S*)[\s,]*(\S*)[\s,]*(.*)$(?:)"
    assert imported(shell, text, "--token-regex", f"(?:{tokens})", "--line-regex", line) == quick


@pytest.mark.parametrize(
    ("flags", "tokens"),
    [
        (["--token-regex", r"\w+"], "caf x_1 a b 2 c d"),
        (["--token-regex", r"(?U)\w+"], "café x_1 a b 2 c d"),
        (["--token-regex", r"(?iU)[A-C]\w*", "--preserve-case"], "Café a b c"),
        (["--token-regex", r"[\p{Alpha}\d-]+"], "caf x 1 a-b 2 c d"),
        (["--token-regex", r"[^\s:]+", "--preserve-case", "TRUE"], "Café x_1 a-b 2 c\u00a0d"),
        (["--keep-sequence-bigrams"], "caf x a b c d"),
    ],
)
def test_classes_are_javas(shell, flags, tokens):
    assert imported(shell, "n l Café x_1 a-b:2 c\u00a0d\n", *flags) == [f"n l {tokens}"]


def test_stop_lists_replacements_and_deletions(shell):
    text = "a x The White House, rules New York City and new york times Foo bar9\n"
    shell.write("replace", "white house\nnew york city\tNYC\nnew york\n")
    shell.write("delete", "rules\nand new_york\n")
    shell.write("stop", "foo times\n")
    shell.write("patterns", ".*\\d\nfo\n")
    plain = ["--token-regex", r"\S+"]
    rules = ["--replacement-files", "replace", "--deletion-files", "delete"]
    assert imported(shell, text, *plain, *rules) == ["a x the white_house NYC times foo bar9"]
    lists = ["--stoplist-file", "stop", "--stop-pattern-file", "patterns", "--preserve-case"]
    assert imported(shell, text, *plain, *lists) == [
        "a x The White House, rules New York City and new york"
    ]
    assert imported(shell, text, "--remove-stopwords", "--extra-stopwords", "stop") == [
        "a x white house rules new york city new york bar"
    ]


@pytest.mark.parametrize("flag", ["--use-pipe-from", "--use-pipe-from-without-rewrite"])
def test_a_pipe_keeps_the_settings_and_the_numbers(shell, flag):
    imported(shell, TEXT, "--preserve-case")
    before = (shell.folder / "in.mallet").read_bytes()
    shell.write("new.txt", "n l Zebra goal\n")
    flags = ["--input", "new.txt", "--output", "new", flag, "in.mallet"]
    printed = shell.mallet("import-file", *flags, "--print-output").stdout
    assert printed == f"name: n\ntarget: l\ninput: 0: Zebra ({len(words(shell))})\n1: goal (1)\n\n"
    assert (shell.folder / "in.mallet").read_bytes() == before


def test_folders(shell):
    shell.write("in/a b/1.txt", "Head: xxx\n\nhello <b>world</b> one")
    shell.write("in/c/z/2.txt", "\n\nfoo bar")
    flags = ["--keep-sequence", "--skip-header", "--skip-html", "--gram-sizes", "1,2"]
    shell.mallet("import-dir", "--input", "in/a b", "in/c/", "--output", "in.mallet", *flags)
    assert documents(shell) == [
        f"file:{shell.folder}/in/a%20b/1.txt a b hello world hello_world one world_one",
        f"file:{shell.folder}/in/c/z/2.txt c foo bar foo_bar",
    ]


def test_bulk_load(shell):
    text = "a\tx\tThe keeper's ab1cd a_b goal goal\nb\ty\tgoal the won won\n"
    assert imported(shell, text, command="bulk-load")[0] == "a x the keeper s abcd a_b goal goal"
    pruned = imported(shell, text, "--prune-count", 2, "--remove-stopwords", command="bulk-load")
    assert pruned == ["a x goal goal", "b y goal won won"]


def test_svmlight_trains_if_its_values_are_counts(shell):
    shell.write("a.svm", "+1 7:2 foo:1\n-1 3:1 7:3 # note\n")
    shell.write("b.svm", "x 3:0.5\n")
    shell.mallet("import-svmlight", "--input", "a.svm", "b.svm", "--output", "a", "b")
    assert shell.mallet("info", "--input", "a", "--print-matrix", "aic").stdout == (
        "array:0 1  7:0 2  foo:1 1  3:2 0\narray:1 -1  7:0 3  foo:1 0  3:2 1\n\n"
    )
    assert "total tokens: 7" in shell.mallet("train-topics", "--input", "a").stderr
    assert "whole numbers" in shell.mallet("train-topics", "--input", "b", status=2).stderr


def test_prune_and_split(shell):
    imported(shell, TEXT)
    for flags, kept in [
        (["--prune-count", 3], ["goal", "team", "won", "bank", "loan"]),
        (["--prune-document-freq", 3], ["team"]),
        (["--min-idf", 0.6, "--max-idf", 1], ["the", "goal", "won", "bank", "loan"]),
    ]:
        shell.mallet("prune", "--input", "in.mallet", "--output", "pruned", *flags)
        assert words(shell, "pruned") == kept
    shell.mallet("split", "--input", "in.mallet", "--training-portion", 0.6, "--random-seed", 3)
    assert [row.split()[0] for row in documents(shell, "training.vectors")] == [
        "d4",
        "d2,sport",
        "d1",
    ]
    assert {row.split()[0] for row in documents(shell, "test.vectors")} == {"d3", "d5"}


def test_a_config_file_counts_where_it_stands(shell):
    shell.write(
        "a.config", "# note\r\ntoken-regex = \\\\d\\\r\n  +\r\nname:0\r\nkeep-sequence true\r\n"
    )
    assert imported(shell, "a b 12 cde\n", "--name", 1, "--config", "a.config") == [
        "csvline:1 b 12"
    ]
    assert imported(shell, "a b 12 cde\n", "--config", "a.config", "--name", 1) == ["a b 12"]


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        (["--keep-sequense"], "did you mean --keep-sequence"),
        (["--prefix-code", "x"], "--prefix-code is not supported"),
        (["--preserve-case", "no"], "true or false"),
        (["--token-regex", "[a"], "--token-regex: .* not a valid"),
        (["--line-regex", "(d1) (.)(.*)"], "in.txt:2: .* does not match"),
        (["--data", "4"], "has 3 groups"),
        (["--config", "bad.config"], "bad.config:2: --name is 'x'"),
        (["--output", "in.txt"], "also an input"),
        (["--use-pipe-from", "java"], "Java's MALLET wrote this.*--input-state"),
        (["--use-pipe-from", "in.txt"], "not an ldatrain file of instances"),
    ],
)
def test_a_fault_is_named_and_leaves_no_file(shell, flags, message):
    shell.write("in.txt", TEXT)
    shell.write("bad.config", "label 2\nname = x\n")
    (shell.folder / "java").write_bytes(b"\xac\xed\x00\x05sr")
    before = shell.snapshot(".")
    done = shell.mallet("import-file", "--input", "in.txt", *flags, status=2)
    assert re.search(message, done.stderr)
    assert shell.snapshot(".") == before


def test_version_1_opens_and_damage_is_noticed(shell):
    whole = (DATA / "instances-v1.mallet").read_bytes()
    (shell.folder / "in.mallet").write_bytes(whole)
    assert documents(shell) == ["a x red café red", "b y fox"]
    for damaged in whole[:-1], whole + b"x", whole[:-2] + b"\1\1", whole[:40] + b"?" + whole[41:]:
        (shell.folder / "in.mallet").write_bytes(damaged)
        assert "damaged" in shell.mallet("info", "--input", "in.mallet", status=2).stderr


def test_a_shared_config_file_may_have_comments_and_other_commands_keys(shell):
    shell.write("a.config", "num-topics = 5\ntoken-regex = [a-c]+ # only these\n")
    shell.write("in.txt", "a b cab dog\n")
    files = ["--input", "in.txt", "--output", "in.mallet", "--keep-sequence"]
    log = shell.mallet("import-file", *files, "--config", "a.config").stderr
    assert "a.config:1: " in log and "--num-topics" in log
    assert documents(shell) == ["a b cab"]


def test_a_bare_print_matrix_is_sic(shell):
    imported(shell, TEXT)
    info = ["info", "--input", "in.mallet", "--print-matrix"]
    assert shell.mallet(*info).stdout == shell.mallet(*info, "sic").stdout != ""


def test_only_temporary_files_that_nobody_writes_are_removed(shell):
    """A number above 2**22 tells a machine, which is another for at least one of the two."""
    dead = 2**22 - 1
    orphan = shell.folder / f".a.{dead}.ldatrain-tmp"
    foreign = [shell.folder / f".b.{machine * 2**22 + dead}.ldatrain-tmp" for machine in (1, 2)]
    for file in (orphan, *foreign):
        file.touch()
    imported(shell, TEXT)
    assert not orphan.exists() and any(file.exists() for file in foreign)
