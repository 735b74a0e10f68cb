"""Runs the same commands in MALLET and in ldatrain-mallet, and compares what they write.

It exits with status 1 if anything differs.
"""

from __future__ import annotations

import argparse
import csv
import gzip
import itertools
import math
import re
import subprocess
import sys
import tempfile
import xml.etree.ElementTree as ET
from collections.abc import Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from corpora import BIN
from mallet_commands import use_its_java

OUTPUTS = (
    "output-state",
    "output-topic-keys",
    "output-doc-topics",
    "topic-word-weights-file",
    "word-topic-counts-file",
    "output-topic-docs",
    "xml-topic-report",
    "xml-topic-phrase-report",
    "diagnostics-file",
)
NUMBER = re.compile(r"(-?\d+\.\d+(?:E-?\d+)?)")
# MALLET leaves these unescaped in one report, which then is not XML.
BARE_AMPERSAND = re.compile(r"&(?!\w+;|#)")

Commands = Sequence[Sequence[object]]


def are_alike(ours: str, theirs: str) -> bool:
    """Equal, but for one unit in the last decimal of a rounded number."""
    if ours == theirs:
        return True
    first, second = NUMBER.split(ours), NUMBER.split(theirs)
    if first[::2] != second[::2]:
        return False
    return all(
        math.isclose(float(a), float(b), abs_tol=1.01 * 10 ** -len(b.split(".")[1]))
        for a, b in zip(first[1::2], second[1::2], strict=True)
    )


def phrase_lines(text: str) -> Iterator[str]:
    """MALLET orders phrases of equal count by a hash, so those at the cut-off are not named."""
    for topic in ET.fromstring(text):
        yield " ".join(str(topic.get(name)) for name in ("id", "alpha", "totalTokens"))
        yield from (f"{word.attrib} {word.text}" for word in topic.iter("word"))
        phrases = list(topic.iter("phrase"))
        yield from (str(phrase.attrib) for phrase in phrases)
        yield from sorted(str(p.text) for p in phrases if p.attrib != phrases[-1].attrib)


def lines_of(path: Path) -> list[str]:
    data = path.read_bytes()
    text = (gzip.decompress(data) if path.name == "output-state" else data).decode()
    if path.name == "xml-topic-phrase-report":
        return list(phrase_lines(text))
    if path.name in ("xml-topic-report", "diagnostics-file"):
        text = BARE_AMPERSAND.sub("&amp;", text).replace("&quot;", '"')
    return text.split("\n")


class Pair:
    """The two programs, each with a folder of its own."""

    def __init__(self, mallet: Path, work: Path) -> None:
        self.programs = {work / "ours": BIN / "ldatrain-mallet", work / "theirs": mallet}
        self.ours, self.theirs = self.programs
        self.differences = 0
        for folder in self.programs:
            folder.mkdir()

    def run_in(self, folder: Path, commands: Commands) -> None:
        """Keeps what the last command printed."""
        for command in commands:
            words = [str(word) for word in (self.programs[folder], *command)]
            done = subprocess.run(words, cwd=folder, capture_output=True, check=True)
            (folder / "printed").write_bytes(done.stdout)

    def compare(self, title: str, commands: Commands, files: Sequence[str] = ("printed",)) -> None:
        with ThreadPoolExecutor() as pool:
            list(pool.map(self.run_in, self.programs, [commands] * 2))
        for name in files:
            pairs = list(
                itertools.zip_longest(
                    *(lines_of(f / name) for f in self.programs), fillvalue="<end>"
                )
            )
            wrong = [pair for pair in pairs if not are_alike(*pair)]
            print(f"{title}, {name}: {len(wrong)} of {len(pairs)} lines differ", flush=True)
            for line in wrong[0] if wrong else ():
                print(f"    {line[:400]}")
            self.differences += len(wrong)

    def compare_import(self, title: str, *commands: Sequence[object]) -> None:
        self.compare(title, [*commands, ["info", "--input", "in", "--print-instances"]])

    def compare_outputs(self, title: str, names: Sequence[str] = OUTPUTS) -> None:
        """From a state that MALLET has trained, with learned priors."""
        state = self.theirs / "start.gz"
        training: list[object] = ["train-topics", "--input", "in", "--num-topics", 12]
        learning = ["--num-iterations", 40, "--optimize-interval", 10, "--optimize-burn-in", 20]
        self.run_in(self.theirs, [[*training, *learning, "--output-state", state]])
        training += ["--input-state", state, "--num-iterations", 0]
        outputs = itertools.chain(*((f"--{name}", name) for name in names))
        pairs: list[object] = ["--output-doc-topics", "pairs"]
        pairs += ["--doc-topics-threshold", 0.05, "--doc-topics-max", 3]
        self.compare(title, [[*training, *outputs], [*training, *pairs]], [*names, "pairs"])


def write_lines(table: Path, target: Path, separator: str, quote: str, header: bool) -> Path:
    """The last two columns are the label and the text."""
    with table.open(encoding="utf-8", newline="") as file:
        rows = list(csv.reader(file, delimiter=separator, quotechar=quote))[int(header) :]
    lines = (f"d{i}\t{row[-2]}\t{' '.join(row[-1].split())}\n" for i, row in enumerate(rows))
    target.write_text("".join(lines), encoding="utf-8")
    return target


def compare_all(pair: Pair, corpora: Path, work: Path, stop_list: Path) -> None:
    storing = ["--output", "in", "--keep-sequence"]
    stopping = ["--stoplist-file", stop_list]
    folders = ["import-dir", "--input", *sorted((corpora / "mallet-web").iterdir())]
    pair.compare_import("mallet-web, pairs of words", [*folders, *storing, "--gram-sizes", "1,2"])
    pair.compare_import("mallet-web, bigrams", [*folders, *storing, "--keep-sequence-bigrams"])
    # MALLET fails if it is asked for the best documents of an imported folder.
    of_folders = [name for name in OUTPUTS if name != "output-topic-docs"]
    pair.compare_outputs("mallet-web, bigrams", of_folders)
    pair.compare_import("mallet-web", [*folders, *storing, *stopping])
    pair.compare_outputs("mallet-web", of_folders)
    for text in (
        write_lines(corpora / "bbc/bbc.csv", work / "bbc", ",", '"', True),
        write_lines(corpora / "de-10kgnad/test.csv", work / "de-10kgnad", ";", "'", False),
    ):
        lines = ["import-file", "--input", text]
        bulk = ["bulk-load", "--input", text, *storing, "--prune-count", 3]
        pair.compare_import(f"{text.name}, bulk-load", bulk)
        pair.compare_import(f"{text.name}, vectors", [*lines, "--output", "in"])
        own = ["--preserve-case", "--token-regex", r"[\p{L}\d_]+|\p{Punct}"]
        pair.compare_import(f"{text.name}, own pattern", [*lines, *storing, *own])
        whole = [*lines, "--output", "all", "--keep-sequence"]
        pruning = ["prune", "--input", "all", "--output", "in", "--prune-document-freq", 5]
        pair.compare_import(f"{text.name}, prune", whole, pruning)
        splitting = ["split", "--input", "all", "--training-file", "in", "--random-seed", 7]
        pair.compare_import(f"{text.name}, split", [*splitting, "--training-portion", 0.8])
        pair.compare_import(text.name, [*lines, *storing, *stopping])
        pair.compare_outputs(text.name)


def main() -> None:
    flags = argparse.ArgumentParser(description=__doc__)
    flags.add_argument("--corpora", type=Path, required=True, help="the folder of corpora")
    flags.add_argument("--mallet", type=Path, required=True, help="its bin/mallet")
    args = flags.parse_args()
    mallet = args.mallet.absolute()
    use_its_java(mallet)
    with tempfile.TemporaryDirectory() as folder:
        pair = Pair(mallet, Path(folder))
        stop_list = mallet.parents[1] / "stoplists/en.txt"
        compare_all(pair, args.corpora.absolute(), Path(folder), stop_list)
    sys.exit(pair.differences > 0)


if __name__ == "__main__":
    main()
