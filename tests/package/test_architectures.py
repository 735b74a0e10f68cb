"""The GPU architectures that a build chooses, and what it tells the program of them."""

import subprocess
from pathlib import Path

import pytest

MODULE = Path(__file__).resolve().parents[2] / "cmake" / "cuda_architectures.cmake"

# Parts of what nvcc --list-gpu-code prints.
CUDA_12_0 = "50;60;70;72;75;80;86;87;89;90"
CUDA_12_9 = f"{CUDA_12_0};100;101;103;120;121"
CUDA_13_0 = "75;80;86;87;88;89;90;100;110;103;120;121"


def result_of(code, folder):
    script = folder / "script.cmake"
    head = f'cmake_minimum_required(VERSION 3.25)\ninclude("{MODULE}")\n'
    script.write_text(head + code + '\nmessage("${result}")\n')
    done = subprocess.run(["cmake", "-P", script], capture_output=True, text=True, check=True)
    return done.stderr.strip()


@pytest.mark.parametrize(
    ("wanted", "known", "cards", "tests", "expected"),
    [
        ("all", CUDA_12_9, "", 0, "70-real;75-real;80-real;86-real;89-real;90-real;100-real;120"),
        ("all", CUDA_13_0, "86", 0, "75-real;80-real;86-real;89-real;90-real;100-real;120"),
        ("all", CUDA_12_0, "", 0, "70-real;75-real;80-real;86-real;89-real;90"),
        ("native", CUDA_13_0, "", 0, "75"),
        ("native", CUDA_13_0, "", 1, "75"),
        ("native", CUDA_13_0, "61", 0, "75"),
        ("native", CUDA_13_0, "120;86;86", 0, "86-real;120"),
        ("native", CUDA_12_0, "120", 0, "90"),
        ("native", CUDA_13_0, "80", 1, "75-virtual;80-real"),
    ],
)
def test_the_choice_of_architectures(tmp_path, wanted, known, cards, tests, expected):
    call = f'ldatrain_choose_architectures(result {wanted} "{known}" "{cards}")'
    assert result_of(f"set(LDATRAIN_TESTS {tests})\n{call}", tmp_path) == expected


def test_the_program_is_told_which_have_machine_code_and_which_ptx(tmp_path):
    code = "set(CMAKE_CUDA_ARCHITECTURES 70-virtual 80-real 120)\n"
    told = result_of(code + "ldatrain_describe_architectures(result)", tmp_path)
    assert told == "LDATRAIN_MACHINE_CODE=80,120;LDATRAIN_PTX=70,120"
