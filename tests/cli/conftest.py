import random
import subprocess
from pathlib import Path

import pytest

BUILD = Path(__file__).resolve().parents[2] / "build"

THEMES = [
    ["wheat", "barley", "harvest", "tractor", "plough", "orchard", "meadow", "cattle"],
    ["violin", "sonata", "melody", "chord", "tempo", "concert", "choir", "piano"],
    ["comet", "orbit", "galaxy", "telescope", "nebula", "planet", "eclipse", "crater"],
]


class Shell:
    """Runs the programs in a folder of its own."""

    def __init__(self, folder):
        self.folder = folder

    def command(self, program, *args):
        path = BUILD / ("tests" if program.endswith("-ptx") else "bin") / program
        if program.endswith("-ptx") and not path.exists():
            pytest.skip("built without CUDA")
        if "-mpi" in program and not path.exists():
            pytest.skip("built without MPI")
        return [str(path), *map(str, args)]

    def run(self, program, *args, status=0, **options):
        done = subprocess.run(
            self.command(program, *args),
            cwd=self.folder,
            capture_output=True,
            encoding="utf-8",
            timeout=120,
            **options,
        )
        assert done.returncode == status, done.stderr
        return done

    def train(self, *settings, source="themes.txt", out="out", program="ldatrain", **options):
        sets = [f"--set={setting}" for setting in ("train.iterations=60", *settings)]
        return self.run(program, "-i", source, "-k", 3, "-o", out, *sets, **options)

    def infer(self, text, *args, **options):
        return self.run("ldainfer", "-m", "out", "-i", "-", "-o", "-", *args, input=text, **options)

    def table(self, name):
        return [line.split("\t") for line in (self.folder / name).read_text().splitlines()]

    def snapshot(self, name="out"):
        return {file.name: file.read_bytes() for file in (self.folder / name).iterdir()}

    def results(self, name="out"):
        """What must be the same wherever a run is made."""
        return [
            (self.folder / name / file).read_bytes() for file in ("model.lda", "doc_topics.tsv")
        ]


@pytest.fixture
def themes():
    return THEMES


@pytest.fixture
def shell(tmp_path):
    """Its themes.txt has 90 documents; document i is about theme i mod 3."""
    rng = random.Random(1)
    lines = [" ".join(rng.choices(THEMES[i % 3], k=25)) + " and the\n" for i in range(90)]
    (tmp_path / "themes.txt").write_text("".join(lines))
    return Shell(tmp_path)
