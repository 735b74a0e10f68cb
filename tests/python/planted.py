"""A corpus with known topics, in each form that the package takes; and the programs."""

import importlib.util
import os
import random
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest

ROOT = Path(__file__).resolve().parents[2]
BUILD = ROOT / "build"

if (spec := importlib.util.find_spec("ldatrain")) is None or spec.origin is None:
    pytest.skip("built without LDATRAIN_PYTHON", allow_module_level=True)
# The build's folder, or the environment into which scripts/test-wheel has installed a wheel.
PACKAGES = Path(spec.origin).parents[1]

THEMES = [
    ["wheat", "barley", "harvest", "tractor", "plough", "orchard", "meadow", "cattle"],
    ["violin", "sonata", "melody", "chord", "tempo", "concert", "choir", "piano"],
    ["comet", "orbit", "galaxy", "telescope", "nebula", "planet", "eclipse", "crater"],
]
WORDS = [word for theme in THEMES for word in theme]

# Document i is about theme i mod 3, but for its last two words. Weights keep word ranks distinct.
_random = random.Random(1)
TOKENS = [
    _random.choices(THEMES[i % 3], range(4, 12), k=23) + _random.choices(WORDS, k=2)
    for i in range(90)
]
TEXTS = [" ".join(tokens).capitalize() + ", and the." for tokens in TOKENS]
COUNTS = np.array([[tokens.count(word) for word in WORDS] for tokens in TOKENS])
BAGS = [[(i, int(n)) for i, n in enumerate(row) if n] for row in COUNTS]


def small_lda(**params):
    import ldatrain

    return ldatrain.LDA(**{"n_components": 3, "max_iter": 60, "n_jobs": 1} | params)


def model_bytes(lda, folder):
    lda.save(folder / "saved")
    return (folder / "saved" / "model.lda").read_bytes()


def run_program(name, *args):
    done = subprocess.run([BUILD / "bin" / name, *map(str, args)], capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    return done.stdout


def train_with_program(source, out, *settings):
    sets = [f"--set={setting}" for setting in ("train.iterations=60", "train.threads=1", *settings)]
    run_program("ldatrain", "-i", source, "-k", 3, "-o", out, *sets)
    return (out / "model.lda").read_bytes()


def write_lines(path, lines):
    path.write_text("".join(f"{line}\n" for line in lines))
    return path


def shares_in(table):
    return np.array([line.split("\t")[1:] for line in table.splitlines()[1:]], dtype=float)


def run_python(code):
    """For code that would hang or kill the interpreter if it failed."""
    path = os.pathsep.join([str(PACKAGES), str(Path(__file__).parent)])
    done = subprocess.run(
        [sys.executable, "-c", code],
        env=os.environ | {"PYTHONPATH": path},
        capture_output=True,
        text=True,
        timeout=120,
    )
    assert done.returncode == 0, done.stderr
    return done.stdout
