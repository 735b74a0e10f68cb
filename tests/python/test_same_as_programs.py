"""The package and the programs give the same models, shares and folders."""

import json
import pickle

import numpy as np
import pandas as pd
import pytest
import scipy.sparse
from gensim.corpora import Dictionary, MmCorpus

from planted import (
    BAGS,
    COUNTS,
    ROOT,
    TEXTS,
    THEMES,
    TOKENS,
    WORDS,
    model_bytes,
    run_program,
    shares_in,
    small_lda,
    train_with_program,
    write_lines,
)

# isort: split
import ldatrain


def write_uci(folder):
    entries = [f"{d + 1} {i + 1} {n}" for d, bag in enumerate(BAGS) for i, n in bag]
    return write_lines(folder / "counts.txt", [len(BAGS), len(WORDS), len(entries), *entries])


def test_the_defaults_are_the_programs(tmp_path):
    path = write_lines(tmp_path / "texts.txt", TEXTS)
    run_program("ldatrain", "-i", path, "-o", tmp_path / "out", "--set=train.threads=1")
    expected = (tmp_path / "out" / "model.lda").read_bytes()
    assert model_bytes(ldatrain.LDA(n_jobs=1).fit(TEXTS), tmp_path) == expected
    assert run_program("ldatrain", "--version").split()[1] == ldatrain.__version__
    assert f'version = "{ldatrain.__version__}"' in (ROOT / "pyproject.toml").read_text()


def test_text_in_any_container_gives_the_programs_model(tmp_path):
    path = write_lines(tmp_path / "texts.txt", TEXTS)
    expected = train_with_program(path, tmp_path / "out")
    column = pd.Series(TEXTS)
    forms = [
        TEXTS,
        iter(TEXTS),
        np.array(TEXTS),
        column,
        column.to_frame(),
        path,
        str(path),
        [path],
    ]
    for documents in [*forms, column.astype("category"), [text.encode() for text in TEXTS]]:
        assert model_bytes(small_lda().fit(documents), tmp_path) == expected, type(documents)
    assert model_bytes(small_lda(random_state=2).fit(TEXTS), tmp_path) != expected


def test_tokens_are_kept_whole(tmp_path):
    tokens = [[*row, ["c++", "new york", "e-mail"][i % 3]] for i, row in enumerate(TOKENS)]
    lines = [" ".join(row).replace("new york", "new_york") for row in tokens]
    path = write_lines(tmp_path / "tokens.txt", lines)
    expected = train_with_program(path, tmp_path / "out", "preprocess.tokenizer=whitespace")
    for documents in tokens, pd.Series(tokens), map(tuple, tokens), np.array(tokens):
        lda = small_lda().fit(documents)
        assert model_bytes(lda, tmp_path) == expected
    assert set(lda.vocabulary_) == {*WORDS, "c++", "new_york", "e-mail"}


def test_counts_in_any_container_give_the_programs_model(tmp_path):
    expected = train_with_program(write_uci(tmp_path), tmp_path / "out")
    rows, columns = np.nonzero(COUNTS)
    repeats = COUNTS[rows, columns]
    ones = scipy.sparse.coo_array(
        (np.ones(repeats.sum()), (rows.repeat(repeats)[::-1], columns.repeat(repeats)[::-1]))
    )
    MmCorpus.serialize(str(tmp_path / "bags.mm"), BAGS)
    dense = [COUNTS, COUNTS.tolist(), np.asfortranarray(COUNTS, np.float32), pd.DataFrame(COUNTS)]
    sparse = [scipy.sparse.csr_matrix(COUNTS), scipy.sparse.csc_array(COUNTS), ones]
    bags = [BAGS, (bag[::-1] for bag in BAGS), MmCorpus(str(tmp_path / "bags.mm"))]
    for documents in dense + sparse + bags:
        assert model_bytes(small_lda().fit(documents), tmp_path) == expected, type(documents)


def test_columns_take_their_names_from_any_vocabulary(tmp_path):
    words = write_lines(tmp_path / "words.txt", WORDS)
    expected = train_with_program(
        write_uci(tmp_path), tmp_path / "out", f"corpus.vocabulary={words}"
    )
    dictionary = Dictionary([word] for word in WORDS)
    for vocabulary in np.array(WORDS), dictionary, dict(reversed(dictionary.token2id.items())):
        assert model_bytes(small_lda(vocabulary=vocabulary).fit(BAGS), tmp_path) == expected
    lda = small_lda().fit(pd.DataFrame(COUNTS, columns=WORDS))
    assert model_bytes(lda, tmp_path) == expected
    assert np.array_equal(lda.transform(TOKENS), lda.transform(pd.DataFrame(COUNTS, columns=WORDS)))


def test_each_parameter_is_its_key(tmp_path):
    stops = write_lines(tmp_path / "stops.txt", ["wheat", "and", "the"])
    seeds = {"sky": THEMES[2], "music": THEMES[1]}
    params = {
        "doc_topic_prior": 0.3,
        "topic_word_prior": np.float64(0.02),
        "optimize_priors": False,
        "seed_words": seeds,
        "random_state": np.int64(5),
        "stop_words": stops,
        "min_df": 28,
        "max_df": 0.38,
        "device": "cpu",
        "config": {"train": {"warmup": 7, "seed": 9}, "train.simd": "scalar"},
    }
    settings = [
        "model.alpha=0.3",
        "model.beta=0.02",
        "model.optimize_priors=false",
        "train.seed=5",
        "train.warmup=7",
        "preprocess.min_df=28",
        "preprocess.max_df=0.38",
    ]
    settings += [f"preprocess.stopwords={stops}", f"model.seed_words={json.dumps(seeds)}"]
    path = write_lines(tmp_path / "texts.txt", TEXTS)
    expected = train_with_program(path, tmp_path / "out", *settings)
    lda = small_lda(**params).fit(TEXTS)
    assert model_bytes(lda, tmp_path) == expected
    assert lda.topic_names_ == ["sky", "music", ""]
    assert set(lda.top_words(3)[0]) <= set(THEMES[2])
    assert set(lda.top_words(3)[1]) <= set(THEMES[1])
    lda.set_params(stop_words={"the", "Wheat", "and"})
    assert model_bytes(lda.fit(TEXTS), tmp_path) == expected
    from_file = ldatrain.LDA(config=tmp_path / "out" / "config.yaml")
    assert model_bytes(from_file.fit(TEXTS), tmp_path) == expected


def test_a_saved_folder_is_the_programs(tmp_path):
    path = write_lines(tmp_path / "texts.txt", TEXTS)
    expected = train_with_program(path, tmp_path / "out")
    lda = small_lda().fit(path)
    lda.save(tmp_path / "saved")
    for name in "topics.tsv", "doc_topics.tsv":
        assert (tmp_path / "saved" / name).read_text() == (tmp_path / "out" / name).read_text()
    assert {"checkpoint.bin", *(file.name for file in (tmp_path / "saved").iterdir())} == {
        file.name for file in (tmp_path / "out").iterdir()
    }
    table = shares_in((tmp_path / "out" / "doc_topics.tsv").read_text())
    assert lda.training_shares() == pytest.approx(table, rel=1e-5)
    run_program("ldatrain", "-c", tmp_path / "saved" / "config.yaml", "-o", tmp_path / "again")
    assert (tmp_path / "again" / "model.lda").read_bytes() == expected


def test_a_pandas_index_names_the_documents(tmp_path):
    small_lda().fit(pd.Series(TEXTS, [f"doc{i}" for i in range(90)])).save(tmp_path / "out")
    assert (tmp_path / "out" / "doc_topics.tsv").read_text().splitlines()[3].startswith("doc2\t")


def test_transform_is_ldainfer_also_after_loading_or_pickling(tmp_path):
    lda = small_lda(random_state=3).fit(TEXTS)
    expected = model_bytes(lda, tmp_path)
    new = ["The comet's orbit", "", "piano wheat piano"]
    path = write_lines(tmp_path / "new.txt", new)
    table = shares_in(run_program("ldainfer", "-m", tmp_path / "saved", "-i", path))
    loaded = [ldatrain.load(tmp_path / "saved"), ldatrain.load(tmp_path / "saved" / "model.lda")]
    for model in [lda, *loaded, pickle.loads(pickle.dumps(lda))]:
        assert model.transform(new) == pytest.approx(table, rel=1e-5)
        assert model.transform(path) == pytest.approx(table, rel=1e-5)
        assert (model.n_iter_, len(model.history_)) == (60, 6)
        assert model_bytes(model, tmp_path / "copy") == expected
        assert "seed: 3" in (tmp_path / "copy" / "saved" / "config.yaml").read_text()


def test_a_loaded_folder_gives_its_documents_only_while_it_has_the_same_model(tmp_path):
    path = write_lines(tmp_path / "texts.txt", TEXTS)
    train_with_program(path, tmp_path / "out")
    early, late = ldatrain.load(tmp_path / "out"), ldatrain.load(tmp_path / "out")
    assert np.array_equal(early.coherence(), early.coherence(TEXTS))
    assert len(early.to_pyldavis()["doc_lengths"]) == 90
    train_with_program(path, tmp_path / "out", "model.topics=4")
    with pytest.raises(ValueError, match="pass them as X"):
        late.coherence()
    assert np.array_equal(late.components_, early.components_)


def test_the_first_released_model_opens():
    lda = ldatrain.load(ROOT / "tests" / "data" / "model-v1.lda")
    assert lda.transform([" ".join(lda.vocabulary_)]).sum() == pytest.approx(1)
