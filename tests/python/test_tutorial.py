"""docs/tutorial.md runs from top to bottom, and prints what it shows.

A `sh` or `python` block is followed by a `text` block with its output, unless it prints nothing.
With LDATRAIN_UPDATE_TUTORIAL=1, the test rewrites the `text` blocks that are out of date.
"""

import hashlib
import os
import re
import subprocess
import sys
from pathlib import Path

import pytest

from planted import BUILD, PACKAGES, ROOT

PAGE = ROOT / "docs" / "tutorial.md"
DICTIONARY = Path("/usr/share/dictd/foldoc.dict.dz")
# Debian 12's dict-foldoc, 20230119-1. Another version gives other topics.
DICTIONARY_SHA256 = "f3476f455be35c3301a4dfe5406d74854d0b992bc49f4cd1737f779c99e0178f"

BLOCK = re.compile(
    r"(?<!<!-- not run by the test -->\n)"
    r"^(?P<input>```(?P<language>sh|python)\n(?P<code>.*?)^```\n)"
    r"(?:\n```text\n(?P<output>.*?)^```\n)?",
    re.DOTALL | re.MULTILINE,
)
END_OF_BLOCK = "=== end of block ==="

# The clock decides which of these lines appear, so the page shows only the last iteration's.
PROGRESS = re.compile(r"^iteration .* left\n", re.MULTILINE)
# Each is replaced by its first group before two outputs are compared.
MACHINE_DEPENDENT = [
    r"^(device:).*",
    r"^(loaded .* in) [\d.]+ s$",
    r"(done in) [\d:]+$",
    r"^( +\d+ +\d+) +\d+\.\d(?= )",  # the seconds in the comparison of several K
]


def comparable(output):
    for pattern in MACHINE_DEPENDENT:
        output = re.sub(pattern, r"\1", output, flags=re.MULTILINE)
    return output


def run_blocks(command, blocks, print_end, folder):
    """Runs the blocks in one process, and returns what each printed on stdout and stderr."""
    done = subprocess.run(
        [*command, "".join(f"{block['code']}{print_end}\n" for block in blocks)],
        cwd=folder,
        env=os.environ | {"PYTHONPATH": str(PACKAGES), "LC_ALL": "C.UTF-8"},
        stdin=subprocess.DEVNULL,
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        encoding="utf-8",
        timeout=600,
    )
    assert done.returncode == 0, done.stdout
    outputs = PROGRESS.sub("", done.stdout).split(f"{END_OF_BLOCK}\n")[:-1]
    return {block.start(): output for block, output in zip(blocks, outputs, strict=True)}


def with_current_output(page, root):
    """The page, with new output after each block that no longer prints what the page shows."""
    shell, python = (
        [block for block in BLOCK.finditer(page) if block["language"] == language]
        for language in ("sh", "python")
    )
    assert shell
    assert python
    outputs = run_blocks(["bash", "-ec"], shell, f"echo '{END_OF_BLOCK}'", root)
    outputs |= run_blocks(
        [sys.executable, "-uc"], python, f"print('{END_OF_BLOCK}')", root / "build" / "tutorial"
    )

    def refresh(block):
        output = outputs[block.start()]
        if comparable(output) == comparable(block["output"] or ""):
            return block[0]
        return block["input"] + (f"\n```text\n{output}```\n" if output else "")

    return BLOCK.sub(refresh, page)


@pytest.fixture
def after_the_demo(tmp_path):
    """A source folder with what scripts/demo leaves in it: the programs and the corpus."""
    if not DICTIONARY.exists():
        pytest.skip("the package dict-foldoc is not installed")
    script = 'source "$1" && root=$2 && make_demo_corpus'
    subprocess.run(["bash", "-c", script, "-", ROOT / "scripts/common.sh", tmp_path], check=True)
    (tmp_path / "build" / "bin").symlink_to(BUILD / "bin")
    return tmp_path


def test_the_tutorial_prints_what_it_shows(after_the_demo):
    page = PAGE.read_text(encoding="utf-8")
    current = with_current_output(page, after_the_demo)
    if hashlib.sha256(DICTIONARY.read_bytes()).hexdigest() != DICTIONARY_SHA256:
        pytest.skip("the tutorial ran, but its output is for another version of dict-foldoc")
    if os.environ.get("LDATRAIN_UPDATE_TUTORIAL") == "1":
        PAGE.write_text(current, encoding="utf-8")
    else:
        assert current == page, "if the change is intended, run with LDATRAIN_UPDATE_TUTORIAL=1"
