"""Opens the HDF5 files of single cells: AnnData's .h5ad and Cell Ranger's .h5."""

import importlib
import os
import types
from pathlib import Path
from typing import Any

import numpy as np
import scipy.sparse

from ldatrain._native import InputError

_SIGNATURE = b"\x89HDF\r\n\x1a\n"


def is_hdf5(path: str | os.PathLike[str]) -> bool:
    # Path.is_file would raise an error for a text that is too long to be a name.
    if not os.path.isfile(path):  # noqa: PTH113
        return False
    with Path(path).open("rb") as file:
        return file.read(len(_SIGNATURE)) == _SIGNATURE


def _library(name: str, path: str | os.PathLike[str]) -> Any:
    try:
        return importlib.import_module(name)
    except ImportError:
        raise InputError(
            f"{os.fspath(path)}: this is an HDF5 file, as of an AnnData; to read it, run: "
            "pip install anndata"
        ) from None


def _of_cell_ranger(group: Any) -> Any:
    """Version 3 lists features of several kinds, and version 2 only genes."""
    features, cells = group["shape"][()]
    arrays = tuple(group[name][()] for name in ("data", "indices", "indptr"))
    counts = scipy.sparse.csr_array(arrays, shape=(cells, features))
    names = group["features/name" if "features" in group else "gene_names"].asstr()[()]
    if "features" in group:
        is_gene = group["features/feature_type"].asstr()[()] == "Gene Expression"
        if is_gene.any():
            counts, names = counts[:, np.flatnonzero(is_gene)], names[is_gene]
    barcodes = group["barcodes"].asstr()[()]
    return types.SimpleNamespace(X=counts, obs_names=barcodes, var_names=names)


def read_cells(path: str | os.PathLike[str]) -> Any:
    """An AnnData, or something that has its attributes."""
    with _library("h5py", path).File(path, "r") as file:
        if "obs" not in file:
            groups = [
                item for item in file.values() if hasattr(item, "keys") and "barcodes" in item
            ]
            if len(groups) != 1:
                raise InputError(
                    f"{os.fspath(path)}: this HDF5 file is neither an AnnData nor one matrix of "
                    "Cell Ranger; read it yourself, and pass the matrix of counts"
                )
            return _of_cell_ranger(groups[0])
    return _library("anndata", path).read_h5ad(path)
