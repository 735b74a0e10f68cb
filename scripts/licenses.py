"""Collects the licence texts of the libraries that a wheel or the kit holds.

No list of libraries is kept by hand. The build records the headers and static libraries that it
used, and the caller names the shared libraries that it copied. Each of these files is traced to
its package, and a file without a licence is an error.
"""

import argparse
import importlib.metadata
import json
import os
import re
import subprocess
import sys
from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent

# These projects come inside another package, whose licence file leaves them out. Their terms are
# in the first comment of each header. The keys are parts of the headers' paths.
NOTICES_IN_HEADERS = {
    "/cub/": "cub",
    "/thrust/": "thrust",
    "/cuda/std/": "libcudacxx",
    "/nvtx3/": "nvtx",
    "/ext/robin_map/": "robin-map",
}

README = """\
This archive holds code from other projects: shared libraries, and code compiled in from headers and
static libraries. Each folder here has the licence texts of one package that the build used. A text
covers its whole package, so it may also name parts that are not in this archive.

"""


@dataclass(frozen=True)
class Package:
    name: str
    licenses: tuple[Path, ...]
    spdx: str | None = None  # its licence, as an SPDX expression


def output_of(*command: str | Path) -> str:
    return subprocess.run(command, stdout=subprocess.PIPE, text=True, check=True).stdout


def compiled_in(build: Path, targets: Iterable[str]) -> set[Path]:
    """The headers, sources and static libraries that the build used, except the project's own."""
    headers = re.findall(r"^    (.+)", output_of("ninja", "-C", build, "-t", "deps"), re.M)
    if not headers:
        sys.exit(f"Ninja has no record of the headers that {build} used.")
    commands = output_of("ninja", "-C", build, "-t", "commands", *targets)
    archives = re.findall(r'(?<=")/[^"]+\.a(?=")|(?<= )/\S+\.a(?=\s)', commands)
    files = {(build / name).resolve() for name in {*headers, *archives}}
    # The checkout's folders build-NAME hold environments and libraries too.
    return {
        file
        for file in files
        if not file.is_relative_to(build)
        and (not file.is_relative_to(ROOT) or file.relative_to(ROOT).parts[0].startswith("build-"))
    }


def named_by_user(files: set[Path]) -> Iterator[tuple[Path, Package]]:
    for pair in filter(None, os.environ.get("LDATRAIN_LICENSES", "").split(":")):
        prefix, _, text = pair.partition("=")
        if not prefix or not Path(text).is_file():
            sys.exit(f"LDATRAIN_LICENSES has '{pair}', but needs PATH=FILE, with an existing file.")
        path = Path(prefix).resolve()
        package = Package("-".join(path.parts[1:]) or "system", (Path(text),))
        yield from ((file, package) for file in files if file.is_relative_to(path))


def prefixes_with(mark: str, files: set[Path]) -> set[Path]:
    parents = {parent for file in files for parent in file.parents}
    return {parent for parent in parents if (parent / mark).exists()}


def files_under(folder: Path) -> tuple[Path, ...]:
    return tuple(sorted(filter(Path.is_file, folder.rglob("*"))))


def from_portable_build(files: set[Path]) -> Iterator[tuple[Path, Package]]:
    """The libraries that scripts/portable.sh installs."""
    for prefix in prefixes_with("licenses/SPDX", files):
        texts = tuple(text for text in files_under(prefix / "licenses") if text.name != "SPDX")
        spdx = (prefix / "licenses/SPDX").read_text().strip()
        package = Package(prefix.name, with_common_licenses(texts), spdx)
        yield from ((file, package) for file in files if file.is_relative_to(prefix))


# What conda's packages under these licences lack. A relative path is in the environment.
FURTHER_TEXTS = {
    "GPL-3.0-only WITH GCC-exception-3.1": [
        "share/licenses/gcc/RUNTIME.LIBRARY.EXCEPTION",
        "/usr/share/common-licenses/GPL-3",
    ],
    "blessing": ["/usr/share/doc/libsqlite3-0/copyright"],
}


def from_conda(files: set[Path]) -> Iterator[tuple[Path, Package]]:
    for prefix in prefixes_with("conda-meta", files):
        for path in sorted(prefix.glob("conda-meta/*.json")):
            record = json.loads(path.read_text())
            texts = files_under(Path(record["extracted_package_dir"], "info/licenses"))
            installed = [prefix / name for name in record["files"]]
            further = (prefix / name for name in FURTHER_TEXTS.get(record.get("license"), []))
            texts += tuple(filter(Path.is_file, further))
            package = Package(record["name"], texts, record.get("license"))
            yield from ((file, package) for file in files.intersection(installed))


def with_common_licenses(texts: tuple[Path, ...]) -> tuple[Path, ...]:
    """For a common licence, Debian's notice only points to the full text."""
    notices = "".join(text.read_text(errors="replace") for text in texts)
    common = sorted(set(re.findall(r"/usr/share/common-licenses/[\w.-]*\w", notices)))
    return (*texts, *filter(Path.is_file, map(Path, common)))


def from_debian(files: set[Path]) -> Iterator[tuple[Path, Package]]:
    # dpkg may know a file of /usr/lib by its name in /lib.
    names = {name: file for file in files for name in (str(file), str(file).removeprefix("/usr"))}
    try:
        # It fails if any name is unknown, but still lists the others.
        search = ["dpkg-query", "--search", *names]
        listing = subprocess.run(search, capture_output=True, text=True, check=False).stdout
    except FileNotFoundError:
        return
    owned = defaultdict(list)
    for owner, name in re.findall(r"^([\w.+:-]+)(?:, .*?)?: (/.*)", listing, re.M):
        if name in names:
            owned[owner].append(names[name])
    for owner, its_files in owned.items():
        name = owner.partition(":")[0]  # without the architecture
        notice = Path("/usr/share/doc", name, "copyright")
        if not notice.is_file():
            continue
        # Some packages also install their authors' own file. ICU's covers its dictionaries.
        contents = output_of("dpkg-query", "--listfiles", owner)
        own = map(Path, re.findall(r"^/.*/(?:LICENSE|COPYING|NOTICE)(?:\.txt)?$", contents, re.M))
        package = Package(name, (*with_common_licenses((notice,)), *filter(Path.is_file, own)))
        yield from ((file, package) for file in its_files)


# Python packages whose metadata has no expression.
SPDX_OF = {"nanobind": "BSD-3-Clause"}


def from_python(files: set[Path]) -> Iterator[tuple[Path, Package]]:
    for distribution in importlib.metadata.distributions():
        folder = Path(str(distribution.locate_file(""))).resolve()
        if not any(file.is_relative_to(folder) for file in files):
            continue
        installed = [folder / name for name in distribution.files or []]
        texts = [
            file
            for file in installed
            if re.search(r"\.dist-info/(licenses/|licen[cs]e|copying)", str(file), re.I)
        ]
        named = distribution.metadata.get_all("License-Expression")
        spdx = named[0] if named else SPDX_OF.get(distribution.name)
        package = Package(distribution.name, tuple(filter(Path.is_file, texts)), spdx)
        yield from ((file, package) for file in files.intersection(installed))


def from_cuda_toolkit(files: set[Path]) -> Iterator[tuple[Path, Package]]:
    # The headers show where the toolkit is. nvcc does not: it may be a script in another folder.
    headers = [file for file in files if file.name == "cuda_runtime_api.h"]
    # NVIDIA's installer writes EULA.txt. Its Python packages have the same text in their metadata.
    metadata = "nvidia_cuda_runtime*.dist-info/licenses/*"
    patterns = ["EULA.txt", f"*/{metadata}", f"../../{metadata}"]
    for header in headers:
        toolkit = header.parents[1]
        if toolkit.parent.name == "targets":  # as in TOOLKIT/targets/x86_64-linux/include
            toolkit = toolkit.parents[1]
        texts = [text for pattern in patterns for text in sorted(toolkit.glob(pattern))]
        package = Package("cuda-toolkit", tuple(texts[:1]))
        yield from ((file, package) for file in files if file.is_relative_to(toolkit))


def find_packages(files: set[Path]) -> set[Package]:
    """The packages that the files come from. It exits if any file has no licence."""
    owners: dict[Path, Package] = {}
    for found in (
        named_by_user(files),
        from_portable_build(files),
        from_conda(files),
        from_debian(files),
        from_python(files),
        from_cuda_toolkit(files),
    ):
        for file, package in found:
            if package.licenses:
                owners.setdefault(file, package)
    if missing := sorted(map(str, files - owners.keys())):
        shown = missing if len(missing) <= 20 else [*missing[:20], f"and {len(missing) - 20} more"]
        sys.exit(
            "No licence was found for these files, whose code is in the archive:\n  "
            + "\n  ".join(shown)
            + "\nName their licences with LDATRAIN_LICENSES=PATH=FILE[:PATH=FILE...], where FILE is"
            " the licence of PATH and of everything under it."
        )
    return set(owners.values())


def header_notices(headers: Iterable[Path]) -> str:
    """The different licence comments with which the headers start."""
    notices = set()
    for header in headers:
        text = header.read_text(errors="replace").lstrip()
        comment = re.match(r"(?s:/\*.*?\*/)|(?://.*\n)+", text)
        if comment and re.search("copyright|licen[cs]e", comment[0], re.I):
            notices.add(comment[0].strip() + "\n")
    return "\n".join(sorted(notices))


def collect_texts(files: set[Path]) -> dict[str, bytes]:
    """The licence texts for the files, by their paths in the archive's folder of them."""
    texts = {
        f"{package.name}/{text.name}": text.read_bytes()
        for package in find_packages(files)
        for text in package.licenses
    }
    for part, name in NOTICES_IN_HEADERS.items():
        if headers := [file for file in files if part in str(file)]:
            if not (notices := header_notices(headers)):
                sys.exit(f"No licence was found in the headers of {name}, such as {min(headers)}.")
            texts[f"{name}/NOTICES"] = notices.encode()
    listing = "".join(f"{name}\n" for name in sorted(texts))
    return texts | {"README.txt": (README + listing).encode()}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("build", type=Path, help="the build folder")
    parser.add_argument("output", type=Path, help="the folder for the texts")
    parser.add_argument("--targets", nargs="+", required=True, help="the programs that are shipped")
    parser.add_argument(
        "--libraries", nargs="+", type=Path, required=True, help="shipped with them"
    )
    args = parser.parse_args()
    files = compiled_in(args.build.resolve(), args.targets)
    for name, text in collect_texts(files | {file.resolve() for file in args.libraries}).items():
        (args.output / name).parent.mkdir(parents=True, exist_ok=True)
        (args.output / name).write_bytes(text)


if __name__ == "__main__":
    main()
