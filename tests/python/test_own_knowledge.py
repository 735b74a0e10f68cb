"""Covariates, labels, names from a function, and HDF5 files."""

import pickle

import h5py
import numpy as np
import pandas as pd
import pytest
import scipy.sparse

import ldatrain
from planted import (
    COUNTS,
    TEXTS,
    THEMES,
    WORDS,
    model_bytes,
    run_program,
    shares_in,
    small_lda,
    train_with_program,
)

SUBJECTS = ["farm", "music", "sky"]
FRAME = pd.DataFrame(
    {"text": TEXTS, "group": ["a", "b", "b"] * 30, "tags": [[name] for name in SUBJECTS] * 30}
)


def test_covariates_give_the_programs_model_and_shares(tmp_path):
    frame = FRAME[["text", "group"]]
    frame.to_csv(tmp_path / "in.csv", index=False)
    lda = small_lda(covariates="group")
    fitted = lda.fit_transform(frame)
    expected = train_with_program(tmp_path / "in.csv", tmp_path / "out", "model.covariates=group")
    assert model_bytes(lda, tmp_path) == expected
    inferred = shares_in(run_program("ldainfer", "-m", tmp_path / "out", "-i", tmp_path / "in.csv"))
    for shares in (fitted, pickle.loads(pickle.dumps(lda)).transform(frame)):
        assert shares == pytest.approx(inferred, abs=1e-5)
    swapped = frame.assign(group=frame["group"].map({"a": "b", "b": "a"}))
    assert lda.perplexity(frame) < lda.perplexity(swapped)
    with pytest.warns(ldatrain.InputWarning, match="2 of 2 documents have no value of 'group'"):
        lda.transform(TEXTS[:2])


def test_labels_are_a_parameter_and_are_ranked():
    lda = ldatrain.LDA(labels="tags", n_jobs=1).fit(FRAME, y=np.zeros(90))
    assert lda.topic_names_ == SUBJECTS
    assert lda.rank_labels(["piano choir violin comet", "wheat"], n=2)[0] == ["music", "sky"]
    with pytest.raises(ValueError, match="no labels"):
        small_lda().fit(FRAME, y=FRAME["group"]).rank_labels(TEXTS)


def test_a_function_names_the_topics_from_their_words_and_texts():
    def namer(words, documents):
        assert len(set(documents)) == 2
        assert all(words[0] in document.lower() and document in TEXTS for document in documents)
        return next(name for name, theme in zip(SUBJECTS, THEMES, strict=True) if words[0] in theme)

    lda = small_lda().fit(TEXTS * 2)
    assert sorted(lda.name_topics(namer, documents=2).topic_names_) == SUBJECTS
    assert lda.topic_names_ == [""] * 3
    assert list(lda.topic_table()["suggested_name"]) == lda.suggested_names_ != [""] * 3


@pytest.mark.parametrize("kind", ["h5ad", "version 2", "version 3"])
def test_hdf5_files_give_the_model_of_their_matrix(tmp_path, kind):
    path, cells = tmp_path / "cells.h5", [f"cell{i}" for i in range(90)]
    if kind == "h5ad":
        axes = {"obs": pd.DataFrame(index=cells), "var": pd.DataFrame(index=WORDS)}
        anndata = pytest.importorskip("anndata")  # which needs an older pandas than the others
        anndata.AnnData(scipy.sparse.csr_matrix(COUNTS), **axes).write_h5ad(path)
    else:
        tags = kind == "version 3"
        matrix = scipy.sparse.csc_array(np.hstack([COUNTS, np.full((90, int(tags)), 500)]).T)
        with h5py.File(path, "w") as file:
            group = file.create_group("matrix" if tags else "GRCh38")
            for name in ("data", "indices", "indptr", "shape"):
                group[name] = getattr(matrix, name)
            group["barcodes"] = np.array(cells, "S")
            group["features/name" if tags else "gene_names"] = np.array(WORDS + ["CD3"] * tags, "S")
            if tags:
                group["features/feature_type"] = np.array(
                    ["Gene Expression"] * 24 + ["Antibody Capture"], "S"
                )
    lda = small_lda().fit(path)
    assert np.array_equal(lda.components_, small_lda(vocabulary=WORDS).fit(COUNTS).components_)
    assert list(lda.document_table()["id"]) == cells
