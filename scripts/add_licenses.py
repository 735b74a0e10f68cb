"""Adds to a wheel the licence texts of the libraries in it. scripts/wheel calls it."""

import argparse
import re
import sys
import tempfile
import tomllib
from pathlib import Path

from licenses import ROOT, Package, collect_texts, compiled_in, find_packages, output_of
from packaging.licenses import InvalidLicenseExpression, canonicalize_license_expression


def bundled(plain: Path, repaired: Path) -> set[Path]:
    """The originals of the shared libraries that auditwheel copied. Both wheels are unpacked."""
    originals = {}
    for file in plain.rglob("*"):
        if file.is_file() and file.read_bytes().startswith(b"\x7fELF"):
            for name in re.findall(r"=> (/.*) \(0x", output_of("ldd", file)):
                library = Path(name).resolve()
                originals[library.name] = library
    files = set()
    for copy in repaired.glob("*.libs/*"):
        name = re.sub(r"-[0-9a-f]{8}(?=\.)", "", copy.name)  # auditwheel adds a hash
        if name not in originals:
            sys.exit(f"Cannot find the original of {copy.name}, and so not its licence either.")
        files.add(originals[name])
    return files


def spdx_term(package: Package) -> str:
    """A package that gives no valid expression is named by its folder of texts."""
    try:
        term = canonicalize_license_expression(package.spdx or "")
    except InvalidLicenseExpression:
        return "LicenseRef-" + re.sub(r"[^A-Za-z0-9.]+", "-", package.name.replace("+", "x"))
    return f"({term})" if " OR " in term else term


def add_licenses(unpacked: Path, files: set[Path]) -> None:
    texts = collect_texts(files)
    info = next(unpacked.glob("*.dist-info"))
    fields = ""
    for name, text in sorted(texts.items()):
        file = info / "licenses/third-party" / name
        file.parent.mkdir(parents=True, exist_ok=True)
        file.write_bytes(text)
        fields += f"License-File: third-party/{name}\n"
    # A blank line separates the metadata's fields from the description.
    head, _, description = (info / "METADATA").read_text(encoding="utf-8").partition("\n\n")
    own = re.findall(r"^License-Expression: (.*)", head, re.M)[0]
    terms = [own, *sorted(set(map(spdx_term, find_packages(files))) - {own})]
    head = head.replace(f"Expression: {own}", f"Expression: {' AND '.join(terms)}")
    (info / "METADATA").write_text(f"{head.rstrip()}\n{fields}\n{description}", encoding="utf-8")


def unpack(wheel: Path, folder: Path) -> Path:
    output_of(sys.executable, "-m", "wheel", "unpack", "--dest", folder, wheel)
    return next(folder.iterdir())


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("build", type=Path, help="the build folder of the wheel")
    parser.add_argument("plain", type=Path, help="the wheel as it was built")
    parser.add_argument("repaired", type=Path, help="the wheel that auditwheel made of it")
    parser.add_argument("output", type=Path, help="the folder for the finished wheel")
    args = parser.parse_args()
    settings = tomllib.loads((ROOT / "pyproject.toml").read_text())
    compiled = compiled_in(
        args.build.resolve(), settings["tool"]["scikit-build"]["build"]["targets"]
    )
    with tempfile.TemporaryDirectory() as folder:
        plain = unpack(args.plain, Path(folder, "plain"))
        repaired = unpack(args.repaired, Path(folder, "repaired"))
        add_licenses(repaired, compiled | bundled(plain, repaired))
        args.output.mkdir(parents=True, exist_ok=True)
        pack = [sys.executable, "-m", "wheel", "pack", "--dest-dir", args.output, repaired]
        print(output_of(*pack), end="")


if __name__ == "__main__":
    main()
