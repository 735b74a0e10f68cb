"""The wheel, the CMake package and the .deb, each used outside the checkout."""

import importlib.metadata
import os
import re
import runpy
import subprocess
import sys
import tomllib
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[2]
BUILD = ROOT / "build"
CONSUMER = Path(__file__).with_name("consumer")
TEXT = "wheat barley harvest\nviolin piano choir\n" * 10

# What every Linux with Python has.
SYSTEM_LIBRARY = r"(ld-linux.*|lib(c|dl|gcc_s|m|pthread|rt|stdc\+\+|z))\.so"

USE_FROM_PYTHON = """
import pathlib, sys, ldatrain
assert pathlib.Path(ldatrain.__file__).is_relative_to(sys.prefix)
lda = ldatrain.LDA(2, n_jobs=1).fit("texts.txt")
topic = lda.transform(["a piano and a choir"]).argmax()
print(sorted(lda.top_words(3)[topic]))
lda.save("python")
"""


def run(*command, cwd=None, status=0):
    env = {name: value for name, value in os.environ.items() if name != "PYTHONPATH"}
    done = subprocess.run(list(map(str, command)), cwd=cwd, env=env, capture_output=True, text=True)
    assert done.returncode == status, done.stdout + done.stderr
    return done.stdout if status == 0 else done.stderr


def install_and_use(requirement, folder):
    """Returns the installed package's folder."""
    programs = folder / "venv" / "bin"
    run(sys.executable, "-m", "venv", "--without-pip", folder / "venv")
    pip = [sys.executable, "-m", "pip", "--python", programs / "python"]
    run(*pip, "install", "--no-compile", requirement)
    (folder / "texts.txt").write_text(TEXT)
    words = run(programs / "python", "-c", USE_FROM_PYTHON, cwd=folder)
    assert words == "['choir', 'piano', 'violin']\n"
    assert "violin" in (folder / "python" / "report.html").read_text()

    run(programs / "ldatrain", "-i", "texts.txt", "-k", 2, "-o", "out", cwd=folder)
    assert (folder / "out/model.lda").read_bytes() == (folder / "python/model.lda").read_bytes()
    assert (
        run(programs / "ldainfer", "-m", "python", "-i", "texts.txt", cwd=folder).count("\n") == 21
    )
    assert "barley" in run(programs / "ldamodel", "topics", "-m", "python", cwd=folder)
    importing = ["import-file", "--input", "texts.txt", "--token-regex", r"\w+", "--print-output"]
    assert "violin" in run(programs / "ldatrain-mallet", *importing, cwd=folder)
    assert "absent" in run(programs / "ldatrain", "-i", "absent", cwd=folder, status=2)
    return next(folder.glob("venv/lib/*/site-packages/ldatrain"))


def check_licenses(package):
    info = next(package.parent.glob("ldatrain-*.dist-info"))
    folder = info / "licenses" / "third-party"
    texts = {path.name: read_all(path) for path in folder.iterdir() if path.is_dir()}
    bundled = [file.name for file in package.with_name("ldatrain.libs").iterdir()]
    assert bundled
    # Debian's package for libicuuc.so is libicu72, and that for libbz2.so is libbz2-1.0.
    bundled = [re.sub("^libg(io|module|object)", "libglib", name) for name in bundled]
    needed = {re.match(r"libicu|[a-z]+", name)[0] for name in bundled}
    needed |= {"libhwy-dev", "libcli11-dev", "libfmt-dev", "libspdlog-dev", "nlohmann-json"}
    needed |= {"libeigen3-dev"}
    needed |= {"nanobind", "robin-map"}
    if b"cudaLaunchKernel" in next(package.glob("_core*.so")).read_bytes():
        needed |= {"cub", "libcudacxx"}
        assert "Redistributions in binary form" in texts["cub"]
        assert any("libcudart_static.a" in text for text in texts.values())
    for name in needed:
        found = [text for owner, text in texts.items() if owner.startswith(name)]
        assert found and all("copyright" in text.lower() for text in found), name
    # Debian's own notices lack these texts.
    assert "Chinese/Japanese Word Break Dictionary" in texts["libicu-dev"]
    assert "GNU GENERAL PUBLIC LICENSE" in texts["libgomp1"]

    files = {str(file.relative_to(folder.parent)) for file in folder.rglob("*") if file.is_file()}
    listed = importlib.metadata.Distribution.at(info).metadata.get_all("License-File")
    assert set(listed) == files | {"LICENSE"}


def read_all(folder):
    return "".join(file.read_text(errors="replace") for file in folder.iterdir())


def test_the_wheel_needs_only_python_and_has_its_licenses(tmp_path):
    if not any((BUILD / "python" / "ldatrain").glob("_core*.so")):
        pytest.skip("built without LDATRAIN_PYTHON")
    run(ROOT / "scripts" / "wheel", "--native", tmp_path)
    package = install_and_use(next(tmp_path.glob("*manylinux*.whl")), tmp_path)
    assert (package / "py.typed").exists()
    check_licenses(package)
    for binary in [next(package.glob("_core*.so")), *package.glob("bin/*")]:
        found = re.findall(r"(\S+) => (\S+)", run("ldd", binary))
        outside = [name for name, path in found if not path.startswith(str(tmp_path))]
        assert len(outside) < len(found)
        assert [name for name in outside if not re.match(SYSTEM_LIBRARY, name)] == []


def test_a_library_without_a_license_stops_the_wheel(tmp_path, monkeypatch):
    collect_texts = runpy.run_path(str(ROOT / "scripts" / "licenses.py"))["collect_texts"]
    header = tmp_path.resolve() / "unknown" / "unknown.h"
    monkeypatch.delenv("LDATRAIN_LICENSES", raising=False)
    with pytest.raises(SystemExit, match=r"(?s)No licence.*unknown\.h.*LDATRAIN_LICENSES"):
        collect_texts({header})

    monkeypatch.setenv("LDATRAIN_LICENSES", f"{header.parent}={tmp_path / 'TERMS'}")
    with pytest.raises(SystemExit, match="existing file"):
        collect_texts({header})
    (tmp_path / "TERMS").write_text("Use it freely.")
    assert b"Use it freely." in collect_texts({header}).values()


@pytest.mark.parametrize(
    ("headers", "terms"),
    [
        ("cuda/targets/x86_64-linux/include", "cuda/EULA.txt"),
        ("cuda/include", "cuda/dist-info/nvidia_cuda_runtime-13.0.dist-info/licenses/License.txt"),
        ("nvidia/cu13/include", "nvidia_cuda_runtime-13.0.dist-info/licenses/License.txt"),
    ],
)
def test_the_license_of_cuda_is_found_from_its_headers(tmp_path, headers, terms):
    collect_texts = runpy.run_path(str(ROOT / "scripts" / "licenses.py"))["collect_texts"]
    (tmp_path / headers).mkdir(parents=True)
    (tmp_path / terms).parent.mkdir(parents=True, exist_ok=True)
    (tmp_path / terms).write_text("NVIDIA's terms")
    used = {tmp_path.resolve() / headers / name for name in ("cuda_runtime_api.h", "crt/host.h")}
    assert b"NVIDIA's terms" in collect_texts(used).values()


@pytest.mark.git_install
def test_pip_installs_from_a_git_url(tmp_path):
    commit = run("git", "rev-parse", "HEAD", cwd=ROOT).strip()
    install_and_use(f"git+{ROOT.as_uri()}@{commit}", tmp_path)


def test_a_build_that_lacks_libraries_names_their_packages(tmp_path):
    hidden = [f"-DCMAKE_DISABLE_FIND_PACKAGE_{name}=ON" for name in ("ICU", "spdlog")]
    error = run("cmake", "-S", ROOT, "-B", tmp_path, "-G", "Ninja", *hidden, status=1)
    assert "apt-get install libicu-dev libspdlog-dev\n" in error


def test_a_library_that_is_too_old_is_named_with_the_version_that_is_needed(tmp_path):
    old = tmp_path / "old"
    old.mkdir()
    (old / "nlohmann_jsonConfig.cmake").touch()
    (old / "nlohmann_jsonConfigVersion.cmake").write_text("set(PACKAGE_VERSION 3.10.5)")
    settings = ["-G", "Ninja", f"-Dnlohmann_json_DIR={old}"]
    error = run("cmake", "-S", ROOT, "-B", tmp_path / "build", *settings, status=1)
    assert "nlohmann_json 3.10.5 is too old: version 3.11 or later is needed" in error
    assert "apt-get" not in error


def test_there_is_one_version():
    version = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]["version"]
    assert run(BUILD / "bin/ldatrain", "--version") == f"ldatrain {version}\n"
    assert f"\nversion: {version}\n" in (ROOT / "CITATION.cff").read_text()
    assert f"\n## {version}\n" in (ROOT / "CHANGELOG.md").read_text()
    assert f'version: "{version}"' in (ROOT / "packaging/conda/recipe.yaml").read_text()


@pytest.fixture(scope="module")
def prefix(tmp_path_factory):
    """It is moved after installing, as a package's files are."""
    folder = tmp_path_factory.mktemp("installed")
    run("cmake", "--install", BUILD, "--prefix", folder / "staged")
    return (folder / "staged").rename(folder / "usr")


def build_consumer(prefix, folder, *options):
    run("cmake", "-S", CONSUMER, "-B", folder, "-G", "Ninja", f"-Dldatrain_ROOT={prefix}", *options)
    run("cmake", "--build", folder)
    assert run(folder / "draw") == "2 2\n"


def test_an_outside_project_trains_with_the_installed_libraries(prefix, tmp_path):
    build_consumer(prefix, tmp_path)
    (tmp_path / "texts.txt").write_text(TEXT)
    printed = run(tmp_path / "train", "corpus.path=texts.txt", "model.topics=2", cwd=tmp_path)
    assert printed == "2 topics of 6 words\n"  # the library logs to stderr
    for file in prefix.rglob("*.cmake"):
        assert str(ROOT) not in file.read_text()


def test_the_alias_library_needs_no_text_library(prefix, tmp_path):
    hidden = [
        f"-DCMAKE_DISABLE_FIND_PACKAGE_{name}=ON" for name in ("ICU", "spdlog", "CUDAToolkit")
    ]
    build_consumer(prefix, tmp_path, "-DALIAS_ONLY=ON", *hidden)
    linked = set(re.findall(r"/lib(\w+)\.(?:so|a)", run("ninja", "-C", tmp_path, "-t", "commands")))
    assert (
        {"ldatrain_alias", "hwy"} <= linked <= {"ldatrain_alias", "hwy", "gomp", "omp", "pthread"}
    )


def test_cpack_makes_debian_packages(tmp_path):
    quick = ["-D", "CPACK_COMPONENTS_ALL=programs;dev"]
    run("cpack", "--config", BUILD / "CPackConfig.cmake", "-B", tmp_path, *quick, cwd=tmp_path)
    programs = next(tmp_path.glob("ldatrain_*.deb"))
    assert "libicu" in run("dpkg-deb", "--field", programs, "Depends")
    run("dpkg-deb", "--extract", programs, tmp_path / "root")
    assert run(tmp_path / "root/usr/bin/ldatrain", "--version").startswith("ldatrain ")
    assert "train-topics" in run(tmp_path / "root/usr/bin/ldatrain-mallet", "--help")
    listing = run("dpkg-deb", "--contents", next(tmp_path.glob("libldatrain-dev_*.deb")))
    assert "cmake/ldatrain/ldatrain-config.cmake" in listing
