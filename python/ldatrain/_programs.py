"""The commands that the wheel installs. Each becomes the program of its name."""

import os
import sys
from pathlib import Path
from typing import NoReturn


def _become(name: str) -> NoReturn:
    program = Path(__file__).with_name("bin") / name
    os.execv(program, [name, *sys.argv[1:]])


def ldatrain() -> NoReturn:
    _become("ldatrain")


def ldainfer() -> NoReturn:
    _become("ldainfer")


def ldamodel() -> NoReturn:
    _become("ldamodel")
