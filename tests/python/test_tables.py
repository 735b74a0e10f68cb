"""Tables in memory are read as the programs read the same table in a CSV file."""

import csv
import json
import pickle

import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest

from planted import (
    COUNTS,
    TEXTS,
    TOKENS,
    WORDS,
    model_bytes,
    run_program,
    run_python,
    small_lda,
    train_with_program,
)

# isort: split
import ldatrain

COLUMNS = {
    "id": [f"d{i}" for i in range(90)],
    "year": [2001 + i // 10 for i in range(90)],
    "desk": [["farming", "music", "space"][i % 3] for i in range(90)],
    "story": [*TEXTS[:-1], None],
}
FRAME = pd.DataFrame(COLUMNS)


def each_library(columns):
    frame = pd.DataFrame(columns)
    arrow = pa.table(columns)
    return [frame, pl.DataFrame(columns), arrow, arrow.to_pylist()]


def saved_ids(lda, folder):
    lda.save(folder)
    return [
        line.split("\t")[0] for line in (folder / "doc_topics.tsv").read_text().splitlines()[1:]
    ]


def test_every_kind_of_table_gives_the_model_and_report_of_its_csv_file(tmp_path):
    FRAME.to_csv(tmp_path / "news.csv", index=False)
    expected = train_with_program(tmp_path / "news.csv", tmp_path / "out")
    others = [
        pl.LazyFrame(COLUMNS),
        pa.table(COLUMNS).to_reader(),
        pa.record_batch(COLUMNS),
        FRAME.convert_dtypes(dtype_backend="pyarrow"),
        FRAME.astype({"year": float, "desk": "category"}),
        FRAME.to_records(index=False),
        FRAME.itertuples(index=False),
        FRAME.set_index("id"),
    ]
    for table in each_library(COLUMNS) + others:
        assert model_bytes(small_lda().fit(table), tmp_path) == expected, type(table)
        for name in "doc_topics.tsv", "report.html":
            saved, trained = (tmp_path / folder / name for folder in ("saved", "out"))
            assert saved.read_bytes() == trained.read_bytes(), type(table)


def test_rows_without_names_are_a_table_and_not_tokens():
    expected = small_lda().fit(TEXTS).components_
    frame = FRAME.assign(story=TEXTS)
    pairs = list(zip(frame.id, TEXTS, strict=True))
    for rows in frame.to_numpy(), frame[["story", "desk"]].to_numpy(), pairs, np.array(pairs):
        assert np.array_equal(small_lda().fit(rows).components_, expected)


def test_transform_reads_the_fields_of_the_fit(tmp_path):
    columns = {"brief": [" ".join(tokens[:6]) for tokens in TOKENS], "text": TEXTS[1:] + TEXTS[:1]}
    lda = small_lda(config={"corpus.text_field": "brief"}).fit(pd.DataFrame(columns))
    lda.set_params(config=None).save(tmp_path)
    expected = lda.transform(columns["brief"])
    for model in lda, ldatrain.load(tmp_path), pickle.loads(pickle.dumps(lda)):
        for table in each_library(columns):
            assert np.array_equal(model.transform(table), expected)
    with pytest.raises(ValueError, match=r"'body'.*'brief'"):
        small_lda(config={"corpus.text_field": "body"}).fit(pd.DataFrame(columns))


def test_a_saved_folder_keeps_the_metadata(tmp_path):
    days = pd.date_range("2020-01-01", periods=90, name="day")
    small_lda().fit(FRAME.set_index(days)).save(tmp_path / "out")
    ldatrain.load(tmp_path / "out").save(tmp_path / "copy")
    run_program("ldamodel", "export", "-m", tmp_path / "copy", "-f", "csv", "-o", tmp_path / "csv")
    with (tmp_path / "csv" / "doc_topics.csv").open() as file:
        row = list(csv.DictReader(file))[11]
    assert [row[name] for name in ("id", "day", "year", "desk")] == [
        "d11",
        "2020-01-12",
        "2002",
        "space",
    ]

    (tmp_path / "out" / "study.bin").unlink()
    (tmp_path / "out" / "doc_metadata.json").write_text(json.dumps({"desk": ["one row"]}))
    with pytest.warns(ldatrain.InputWarning, match="array of 90 strings"):
        ldatrain.load(tmp_path / "out").report()
    small_lda().fit(TEXTS).save(tmp_path / "copy")
    assert not (tmp_path / "copy" / "doc_metadata.json").exists()


def test_an_index_names_the_rows_of_a_table_without_ids(tmp_path):
    part = FRAME[FRAME.desk != "music"]
    assert saved_ids(small_lda().fit(part), tmp_path)[:2] == ["d0", "d2"]
    assert saved_ids(small_lda().fit(part.drop(columns="id")), tmp_path)[:2] == ["0", "2"]


def test_nested_records_have_dotted_fields():
    records = [{"n": i, "post": {"by": "ann", "words": text}} for i, text in enumerate(TEXTS)]
    expected = small_lda().fit(TEXTS).components_
    for config in None, {"corpus.text_field": "post.words"}:
        for table in records, pl.DataFrame(records):
            assert np.array_equal(small_lda(config=config).fit(table).components_, expected)


def test_a_column_of_lists_holds_tokens():
    tokens = [[*row, ["c++", "new york", 'e-"mail"'][i % 3]] for i, row in enumerate(TOKENS)]
    tables = each_library({"year": COLUMNS["year"], "tokens": tokens})
    columns = [pl.Series(tokens), pa.chunked_array([tokens]), pd.DataFrame({"tokens": tokens})]
    for documents in tables + columns:
        words = set(small_lda().fit(documents).vocabulary_)
        assert words == {*WORDS, "c++", "new_york", 'e-"mail"'}, type(documents)


def test_frames_of_counts_stay_counts(tmp_path):
    expected = small_lda(vocabulary=WORDS).fit(COUNTS)
    wide = dict(zip(WORDS, COUNTS.T.tolist(), strict=True))
    numbered = pd.DataFrame({"Unnamed: 0": range(90)} | wide)
    for table in [*each_library(wide), numbered, *each_library({"name": COLUMNS["id"]} | wide)]:
        lda = small_lda().fit(table)
        assert list(lda.vocabulary_) == WORDS
        assert np.array_equal(lda.components_, expected.components_)
        assert np.array_equal(lda.transform(table), expected.transform(COUNTS))
    assert saved_ids(lda, tmp_path) == COLUMNS["id"]
    assert ".csv" not in (tmp_path / "config.yaml").read_text()

    shuffled = pd.DataFrame(wide).iloc[:, ::-1]
    assert np.array_equal(expected.transform(shuffled), expected.transform(COUNTS))


@pytest.mark.parametrize(("ids", "words"), [(COLUMNS["id"], WORDS), (range(90), range(1, 25))])
def test_a_long_table_of_counts_is_read_as_one(ids, words):
    wide = pd.DataFrame(COUNTS, ids, words)
    long = wide.stack().rename_axis(["document", "term"]).rename("n").reset_index()
    lda = small_lda().fit(long[long.n > 0])
    totals = (lda.components_ - lda.topic_word_prior_).sum(axis=0)
    assert dict(zip(lda.vocabulary_, totals, strict=True)) == pytest.approx(
        wide.sum().rename(str).to_dict()
    )
    assert len(lda.training_shares()) == 90


def test_passages_give_one_row_for_each_input(tmp_path):
    books = pd.Series([" ".join(TEXTS[i::3]) for i in range(3)], ["fields", "halls", "skies"])
    lda = small_lda(config={"corpus.split": 100})
    shares = lda.fit_transform(books)
    assert np.array_equal(shares, lda.transform(books))
    assert sorted(shares.argmax(axis=1)) == [0, 1, 2]
    assert saved_ids(lda, tmp_path)[:2] == ["fields#1", "fields#2"]
    assert (tmp_path / "source_topics.tsv").read_text().splitlines()[3].startswith("skies\t")
    with pytest.raises(ValueError, match="raw text"):
        lda.fit(COUNTS)


def test_no_library_of_tables_is_needed():
    code = """
import sys

class Absent:
    def find_spec(self, name, path=None, target=None):
        if name in ("pandas", "polars", "pyarrow"):
            raise ModuleNotFoundError(name)

sys.meta_path.insert(0, Absent())
from planted import TEXTS, small_lda
print(small_lda().fit_transform([{"n": 1, "text": text} for text in TEXTS]).shape)
"""
    assert run_python(code) == "(90, 3)\n"
