"""Runs ESLint on the JavaScript of the report's pages. scripts/lint calls it.

The build joins a page's files into one script, where they use each other's names. ESLint gets the
same joined script, and its findings are traced back to the files.
"""

import json
import os
import re
import subprocess
import sys
from pathlib import Path
from typing import NamedTuple

ROOT = Path(__file__).resolve().parent.parent
SCRIPTS = ROOT / "lda/report/page"
PAGE_LIST = ROOT / "lda/report/CMakeLists.txt"

# Debian's ESLint has its modules here, where only Debian's own Node.js looks by default.
NODE_PATH = "/usr/share/nodejs:/usr/lib/nodejs"


class Finding(NamedTuple):
    file: Path
    line: int
    column: int
    message: str
    rule: str


def read_pages() -> list[list[Path]]:
    """The scripts of each page, in the order in which the build joins them."""
    calls = re.findall(r'^ldatrain_page\(\w+\s+"[^"]*"([^)]*)\)', PAGE_LIST.read_text(), re.M)
    return [[SCRIPTS / name for name in names.split()] for names in calls]


def lint(page: list[Path]) -> set[Finding]:
    lines = [
        (file, number, text)
        for file in page
        for number, text in enumerate(file.read_text(encoding="utf-8").split("\n"), 1)
    ]
    done = subprocess.run(
        ["eslint", "--format=json", "--stdin", f"--stdin-filename={page[-1]}"],
        input="\n".join(text for _, _, text in lines),
        env=os.environ | {"NODE_PATH": NODE_PATH},
        cwd=ROOT,
        capture_output=True,
        encoding="utf-8",
        check=False,
    )
    if not done.stdout.startswith("["):
        sys.exit(f"ESLint did not run:\n{done.stdout}{done.stderr}")
    findings = set()
    for found in json.loads(done.stdout)[0]["messages"]:
        file, line, _ = lines[found["line"] - 1]
        rule = found["ruleId"] or "syntax"
        findings.add(Finding(file, line, found["column"], found["message"], rule))
    return findings


def main() -> None:
    results = [(page, lint(page)) for page in read_pages()]

    def is_used_by_another_page(finding: Finding) -> bool:
        return finding.rule == "no-unused-vars" and any(
            finding.file in page and finding not in findings for page, findings in results
        )

    errors = [
        f"{found.file.relative_to(ROOT)}:{found.line}:{found.column}: "
        f"{found.message} [{found.rule}]"
        for found in sorted({finding for _, findings in results for finding in findings})
        if not is_used_by_another_page(found)
    ]
    errors += [
        f"{file.relative_to(ROOT)}: no page in {PAGE_LIST.relative_to(ROOT)} lists this script"
        for file in sorted(SCRIPTS.glob("*.js"))
        if not any(file in page for page, _ in results)
    ]
    if errors:
        sys.exit("\n".join(errors))


if __name__ == "__main__":
    main()
