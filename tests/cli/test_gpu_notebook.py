"""docs/gpu-check.ipynb, rehearsed in the PTX interpreter."""

import json
import re
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]


def test_the_notebooks_cells_run_and_claim_no_time(shell, monkeypatch, capsys):
    monkeypatch.setenv("LDATRAIN_REHEARSAL", shell.command("ldatrain-ptx")[0])
    monkeypatch.chdir(shell.folder)
    names = {}
    for cell in json.loads((ROOT / "docs" / "gpu-check.ipynb").read_text())["cells"]:
        if cell["cell_type"] == "code":
            assert cell["outputs"] == []
            exec("".join(cell["source"]), names)
    printed = capsys.readouterr().out
    assert "All checks passed." in printed and "The two models are the same." in printed
    rows = [line for line in printed.splitlines() if line.startswith("| K=")]
    assert len(rows) >= 7 and all(row.endswith(" | | | | yes |") for row in rows)

    # It installs every library that the build asks for. Colab has OpenMP and Python.
    build = (ROOT / "cmake/dependencies.cmake").read_text() + (ROOT / "CMakeLists.txt").read_text()
    needed = set(re.findall(r"missing\}? (\S+-dev)\b", build)) - {"libomp-dev", "python3-dev"}
    assert len(needed) > 10 and needed <= set(names["LIBRARIES"].split())
