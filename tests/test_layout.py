"""The libraries' folders stay small, and include each other in one direction only."""

import re
from collections import defaultdict
from graphlib import TopologicalSorter
from pathlib import Path, PurePosixPath

ROOT = Path(__file__).resolve().parents[1]
MOST_UNITS = 20

# A folder may include only itself and the folders on earlier lines.
LAYERS = [
    "alias",
    "alias/cpu",
    "alias/cuda",
    "corpus/base",
    "corpus/bytes",
    "corpus/formats/fields",
    "corpus/formats/office",
    "corpus/formats/tagged",
    "corpus/formats",
    "corpus/formats/counts",
    "corpus/noise",
    "corpus/text",
    "corpus/exports",
    "corpus/vocabulary",
    "corpus/sources",
    "corpus",
    "lda/base",
    "lda/model",
    "lda/sampling",
    "lda/backends/cpu",
    "lda/backends/cuda/primitives",
    "lda/backends/cuda/counts",
    "lda/backends/cuda",
    "lda/backends/exact",
    "lda/backends",
    "lda/infer",
    "lda/train",
    "lda/io",
    "lda/config",
    "lda/eval",
    "lda/columns",
    "lda/effects",
    "lda/priors",
    "lda/findings",
    "lda/report",
    "lda/export",
    "lda/legacy",
    "lda/study",
    "lda/data",
    "lda/fit",
    "lda/job",
    "lda/mallet",
    "lda/cli",
    "lda/cli/mallet",
    "lda/mpi",
]

FILES = sorted(
    path.relative_to(ROOT).as_posix()
    for library in ("alias", "corpus", "lda")
    for path in (ROOT / library).rglob("*")
    if re.search(r"\.(hpp|cpp|cuh|cu|cpp\.in)$", path.name)
)
INCLUDES = [
    (file, included)
    for file in FILES
    for included in re.findall(r'^\s*#\s*include "(.*?)"', (ROOT / file).read_text(), re.MULTILINE)
]


def folder_of(file):
    return str(PurePosixPath(file).parent)


def test_every_folder_has_a_place_in_the_order():
    assert set(map(folder_of, FILES)) == set(LAYERS)


def test_includes_name_files_by_their_path_from_the_root():
    assert [(file, included) for file, included in INCLUDES if included not in FILES] == []


def test_no_include_goes_the_wrong_way():
    wrong = [
        f"{file} includes {included}"
        for file, included in INCLUDES
        if LAYERS.index(folder_of(included)) > LAYERS.index(folder_of(file))
    ]
    assert wrong == []


def test_no_folders_include_each_other():
    needs = defaultdict(set)
    for file, included in INCLUDES:
        needs[folder_of(file)] |= {folder_of(included)} - {folder_of(file)}
    TopologicalSorter(needs).prepare()  # raises CycleError, which names the folders


def test_no_folder_has_too_many_units():
    """A unit is a header with its source, or either alone."""
    units = defaultdict(set)
    for file in FILES:
        units[folder_of(file)].add(file.partition(".")[0])
    assert {folder: len(names) for folder, names in units.items() if len(names) > MOST_UNITS} == {}
