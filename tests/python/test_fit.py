"""What Python shares with the programs through the one fit: checkpoints, lists of K, provenance."""

import pickle

import pandas as pd
import polars as pl
import pyarrow as pa
import pytest

from planted import TEXTS, small_lda

# isort: split
import ldatrain


@pytest.mark.parametrize("runs", [1, 2])
def test_a_fit_that_ctrl_c_ends_resumes_to_the_same_model(tmp_path, runs):
    def interrupt(step):
        if step.iteration == 20:
            raise KeyboardInterrupt

    lda = small_lda(checkpoint_dir=tmp_path, n_runs=runs, callback=interrupt)
    with pytest.raises(KeyboardInterrupt):
        lda.fit(TEXTS)
    steps = []
    lda.set_params(callback=steps.append).fit(TEXTS, resume=True)
    assert steps[0].iteration == 21
    assert (lda.components_ == small_lda(n_runs=runs).fit(TEXTS).components_).all()


def test_a_list_of_k_keeps_the_suggested_model():
    lda = ldatrain.LDA([2, 3, 9], max_df=1).fit(TEXTS)
    assert list(lda.comparison_["topics"]) == [2, 3, 9]
    assert (lda.components_ == ldatrain.LDA(3, max_df=1).fit(TEXTS).components_).all()


def test_the_methods_survive_pickles_edits_and_updates():
    lda = ldatrain.LDA("auto", max_df=1).fit(TEXTS)
    assert pickle.loads(pickle.dumps(lda)).methods() == lda.methods()
    later = pickle.loads(pickle.dumps(lda.edit(merge=[0, 1]))).partial_fit(TEXTS).methods()
    for part in ("The number of topics", "learned from", "lower-cased", "merged into 2", "updated"):
        assert part in later


LABELS = ["10", "2", "7"] * 30


@pytest.mark.parametrize(
    "table",
    [
        pd.DataFrame({"text": TEXTS, "x": pd.Categorical(map(int, LABELS), [7, 10, 2])}),
        pl.DataFrame({"text": TEXTS, "x": pl.Series(LABELS, dtype=pl.Enum(["7", "10", "2"]))}),
        pa.table(
            {"text": TEXTS, "x": pa.DictionaryArray.from_arrays([1, 2, 0] * 30, ["7", "10", "2"])}
        ),
    ],
)
def test_a_category_keeps_its_type_and_its_order_also_in_a_folder(tmp_path, table):
    lda = small_lda().fit(table)
    lda.save(tmp_path / "out")
    for model in lda, ldatrain.load(tmp_path / "out"):
        assert list(model.effects("x")["term"][:2]) == ["x=10", "x=2"]
