"""The installed headers: those of version 0.1.0 still work, and private ones stay out."""

import re
import subprocess
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[2]

# Frozen. Each line is a header that version 0.1.0 installed, and the names that it declared.
LINES = Path(__file__).with_name("headers-0.1.0.txt").read_text().splitlines()
OLD_HEADERS = {path: names for path, *names in map(str.split, LINES)}

PROJECT = """
cmake_minimum_required(VERSION 3.25)
project(headers LANGUAGES CXX)
find_package(ldatrain 0.1 REQUIRED)
add_library(headers OBJECT headers.cpp)
target_link_libraries(headers PRIVATE ldatrain::lda yaml-cpp::yaml-cpp hwy::hwy)
if(ldatrain_HAS_CUDA)
  target_compile_definitions(headers PRIVATE HAS_CUDA)
  target_link_libraries(headers PRIVATE ldatrain::alias_cuda)
endif()
"""


def run(*command):
    done = subprocess.run(list(map(str, command)), capture_output=True, text=True)
    assert done.returncode == 0, done.stdout + done.stderr


@pytest.fixture(scope="module")
def prefix(tmp_path_factory):
    folder = tmp_path_factory.mktemp("installed")
    run("cmake", "--install", ROOT / "build", "--prefix", folder, "--component", "dev")
    return folder


def public_headers():
    return re.findall(r"\S+\.hpp", (ROOT / "cmake/public_headers.cmake").read_text())


def with_includes(prefix, paths):
    """The text of these installed headers and of all that they include, by path."""
    texts = {}
    waiting = list(paths)
    while waiting:
        if (path := waiting.pop()) not in texts:
            texts[path] = (prefix / "include/ldatrain" / path).read_text()
            waiting += re.findall(r'#include "(.*)"', texts[path])
    return texts


def test_one_file_includes_every_old_and_public_header_and_finds_the_old_names(prefix, tmp_path):
    source = ""
    for path in [*OLD_HEADERS, *public_headers()]:
        if path.endswith(".cuh"):  # only nvcc compiles these
            continue
        uses = "".join(f"using ldatrain::{name};\n" for name in OLD_HEADERS.get(path, []))
        part = f'#include "{path}"\nnamespace names_{len(source)} {{\n{uses}}}\n'
        source += f"#ifdef HAS_CUDA\n{part}#endif\n" if path.startswith("alias/cuda/") else part
    (tmp_path / "headers.cpp").write_text(source)
    (tmp_path / "CMakeLists.txt").write_text(PROJECT)
    run("cmake", "-S", tmp_path, "-B", tmp_path / "b", "-G", "Ninja", f"-Dldatrain_ROOT={prefix}")
    run("cmake", "--build", tmp_path / "b")


def test_each_old_header_reaches_its_own_names(prefix):
    """In one file, a header could get them from another. Compiling each alone takes minutes."""
    for path, names in OLD_HEADERS.items():
        code = re.sub(r"//.*", "", "".join(with_includes(prefix, [path]).values()))
        words = set(re.findall(r"\w+", code))
        assert [name for name in names if name.split("::")[-1] not in words] == [], path


def test_private_headers_are_not_installed(prefix):
    folder = prefix / "include/ldatrain"
    installed = {str(path.relative_to(folder)) for path in folder.rglob("*") if path.is_file()}
    moved = re.findall(
        r"^old_header\((\S+\.hpp)", (ROOT / "cmake/old_headers.cmake").read_text(), re.M
    )
    needed = with_includes(prefix, [*OLD_HEADERS, *moved, *public_headers()])
    assert installed == set(needed)
    # The package does not ask its users for this library.
    assert [path for path, text in needed.items() if "#include <nlohmann" in text] == []
