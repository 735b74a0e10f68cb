"""The commands that the wheel installs. Each replaces Python with the program of that name."""

import os
import sys
from pathlib import Path
from typing import NoReturn


def _exec_program(name: str) -> NoReturn:
    program = Path(__file__).with_name("bin") / name
    os.execv(program, [name, *sys.argv[1:]])


def ldatrain() -> NoReturn:
    _exec_program("ldatrain")


def ldainfer() -> NoReturn:
    _exec_program("ldainfer")


def ldamodel() -> NoReturn:
    _exec_program("ldamodel")


def ldatrain_mallet() -> NoReturn:
    _exec_program("ldatrain-mallet")
