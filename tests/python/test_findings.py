"""The tables and figures for a paper, seed words, and the flags that need documents."""

import csv
import io

import matplotlib
import numpy as np
import pandas as pd
import pytest
from sklearn import metrics
from sklearn.compose import ColumnTransformer

import ldatrain
from planted import TEXTS, run_program, small_lda

matplotlib.use("svg")
MARKUP = "_$a^b$<i>"


def texts_of(shares, rng, length=60):
    draws = (rng.choice(len(row), length, p=row) for row in shares)
    return [" ".join(f"t{k}w{rng.integers(12)}" for k in topics) for topics in draws]


def planted_numbers(lda):
    return [int(words[0][1:].split("w")[0]) for words in lda.top_words(1)]


@pytest.fixture(scope="module")
def frame():
    """Topics 0 and 1 go together. The others are independent, but for their sum."""
    rng = np.random.default_rng(1)
    parts = rng.dirichlet([0.6] + [0.3] * 4, 900)
    split = rng.beta(3, 3, (900, 1))
    shares = np.hstack([parts[:, :1] * split, parts[:, :1] * (1 - split), parts[:, 1:]])
    label = np.where(rng.random(900) < 0.2, 0, shares.argmax(axis=1))
    columns = {"kind": [f"{MARKUP}{k}" for k in label], "year": rng.integers(1950, 2020, 900)}
    return pd.DataFrame(columns | {"text": texts_of(shares, rng, 100)}, index=range(100, 1000))


@pytest.fixture(scope="module")
def lda(frame):
    return ldatrain.LDA(6, max_df=1.0).fit(frame).edit(names={0: MARKUP})


def test_correlations_leave_out_what_the_sum_of_one_forces(lda):
    table, planted = lda.correlations(), np.array(planted_numbers(lda))
    plain = np.corrcoef(lda.training_shares().T)[table["topic"], table["other"]]
    assert list(table["unadjusted"]) == pytest.approx(plain, abs=1e-6)
    assert sorted(planted[table.loc[0, ["topic", "other"]].to_numpy(int)]) == [0, 1]
    free = table[(planted[table["topic"]] > 1) & (planted[table["other"]] > 1)]
    assert free["unadjusted"].mean() < -0.15 and abs(free["correlation"].mean()) < 0.06


def test_agreement_is_scikit_learns(lda, frame, tmp_path):
    scores, labels = lda.agreement("kind")
    largest = lda.document_table()["topic"].to_numpy()
    assert scores == pytest.approx(
        {
            "documents": 900,
            "purity": pd.crosstab(frame["kind"], largest).max().sum() / 900,
            "nmi": metrics.normalized_mutual_info_score(frame["kind"], largest),
            "adjusted_rand": metrics.adjusted_rand_score(frame["kind"], largest),
        }
    )
    for row in labels.itertuples():
        found = [metrics.f1_score(frame["kind"] == row.label, largest == k) for k in range(6)]
        assert (row.topic, row.f1) == (np.argmax(found), pytest.approx(max(found)))
    lda.save(tmp_path)
    printed = run_program("ldamodel", "agreement", "-m", tmp_path, "--by", "kind", "--tsv")
    assert list(pd.read_csv(io.StringIO(printed), sep="\t")["topic"]) == list(labels["topic"])


def test_the_tables_have_names_and_ids(lda):
    topics, documents = lda.topic_table(3), lda.document_table()
    assert list(topics["words"]) == [" ".join(words) for words in lda.top_words(3)]
    assert (topics["name"][0], topics["share"].sum()) == (MARKUP, pytest.approx(1))
    assert list(topics["npmi"]) == pytest.approx(lda.coherence())
    assert list(documents["id"]) == list(map(str, range(100, 1000)))
    assert list(documents[f"topic_0_{MARKUP}"]) == list(lda.training_shares()[:, 0])


def test_figures_have_titles_and_axes_and_keep_text_as_text(lda):
    figures = {
        "Change in proportion": lda.plot_effects("kind"),
        "Expected proportion": lda.plot_trends("kind + year", topics=[0, 2]),
        "Topics by year": lda.plot_trends("year", overlay=True),
        "Correlations of the topics": lda.plot_correlations(),
    }
    for words, figure in figures.items():
        with matplotlib.rc_context({"svg.fonttype": "none"}):
            figure.savefig(drawn := io.StringIO(), format="svg")
        assert words in drawn.getvalue() and "0: _$a^b$&lt;i&gt;" in drawn.getvalue()
    curve = lda.effects("year", predict=True).query("topic == 0")["estimate"]
    assert list(figures["Topics by year"].axes[0].lines[0].get_ydata()) == list(curve)


def test_a_reader_who_knows_the_topics_finds_each_intruder(lda, tmp_path):
    lda.intrusion_sheets(tmp_path)
    with pytest.raises(ldatrain.InputError, match="may hold answers"):
        lda.intrusion_sheets(tmp_path)
    words = pd.read_csv(tmp_path / "words.tsv", sep="\t")
    odd = words.iloc[:, 1:7].apply(lambda row: row[~row.str[:2].duplicated(keep=False)].item(), 1)
    words.assign(answer=odd).to_csv(tmp_path / "a.csv", sep=";", index=False, encoding="utf-8-sig")
    topics = pd.read_csv(tmp_path / "topics.tsv", sep="\t", quoting=csv.QUOTE_NONE)
    rarest = [
        1 + np.argmin([row["text"].count(row[choice][:3]) for choice in "1234"])
        for _, row in topics.iterrows()
    ]
    topics.assign(answer=rarest).to_csv(tmp_path / "b.csv", index=False)
    topics.assign(answer=1).to_csv(tmp_path / "lazy.csv", index=False)

    def precisions(*names):
        table = ldatrain.score_intrusion(tmp_path / "key.tsv", *(tmp_path / name for name in names))
        return table.query("topic == 'all'").set_index("task")["precision"]

    found = precisions("a.csv", "b.csv")
    assert (len(words), found["word"]) == (6, 1) and found["topic"] > 0.8
    assert precisions("lazy.csv")["topic"] < 0.5
    words.assign(answer=9).to_csv(tmp_path / "a.csv", index=False)
    with pytest.raises(ldatrain.InputError, match=r"a\.csv:2: the answer '9' is none"):
        precisions("a.csv")


def test_a_seeded_topic_takes_a_subject_that_has_several_parts():
    rng = np.random.default_rng(1)
    texts = texts_of(0.95 * np.eye(12)[np.arange(720) % 12] + 0.05 / 12, rng)
    # Topics 0 to 2 are parts of one subject, and share its keywords.
    texts = [text + " economy economic" * (i % 12 < 3) for i, text in enumerate(texts)]
    lda = ldatrain.LDA(10, seed_words={"money": ["econom*"]}).fit(texts)
    own = lda.training_shares()[:, 0].reshape(-1, 12).mean(axis=0)
    assert own[:3].min() > 0.8 and own[3:].max() < 0.1
    table = lda.keyword_table()
    assert sorted(table["word"]) == ["economic", "economy"]
    assert list(table["tokens"]) == [180, 180] and table["in_topic"].min() > 0.9
    assert "keywords" not in lda.topic_table()["flags"][0]


def test_a_phrase_counts_only_where_its_words_follow_each_other():
    texts = [
        f"{text} {['health of care', 'care', 'health'][i % 3]}" for i, text in enumerate(TEXTS)
    ]
    seeds = [["Health care"], ["care health"]]
    with pytest.warns(ldatrain.InputWarning, match="'care health' of topic 1") as caught:
        lda = small_lda(seed_words=seeds, max_df=1.0).fit(texts)
    assert len(caught) == 1
    assert lda.training_shares()[::3, 0].min() > 0.7


def test_topics_of_a_few_documents_of_copies_and_of_keywords_are_flagged():
    rng = np.random.default_rng(1)
    texts = texts_of(np.eye(2)[np.arange(400) % 2], rng, 30)
    texts += texts_of(np.eye(3)[[2] * 5], rng, 300)
    (copied,) = texts_of(np.eye(4)[[3]], rng, 80)
    texts += [f"{copied} t0w{i % 12}" for i in range(30)]
    lda = ldatrain.LDA(4, seed_words=[["t0w*"]], max_df=1.0).fit(texts)
    flags = dict(zip(planted_numbers(lda), lda.topic_table()["flags"], strict=True))
    assert flags == {0: "keywords", 1: "", 2: "narrow", 3: "copies"}


def test_subjects_that_share_half_of_their_words_are_no_duplicates():
    rng = np.random.default_rng(1)
    texts = texts_of(np.array([[0.55, 0.45, 0], [0.55, 0, 0.45]] * 100), rng)
    table = ldatrain.LDA(2, max_df=1.0).fit(texts).topic_table(24)
    assert all("t0w" in words for words in table["words"])
    assert not any("duplicate" in flags for flags in table["flags"])


def test_planted_wording_is_found_and_shuffled_groups_have_none(tmp_path):
    rng = np.random.default_rng(1)
    texts = texts_of(rng.dirichlet([0.2] * 3, 600), rng)
    side, year = rng.choice(["a", "b"], 600), rng.integers(1950, 2014, 600)
    texts = [
        text.replace("t0w0 ", f"said{s} ").replace("t1w0 ", "late " if y > 2000 else "t1w0 ")
        for text, s, y in zip(texts, side, year, strict=True)
    ]
    texts[0] += " t2w5" * 200
    table = pd.DataFrame({"side": side, "year": year, "text": texts})
    lda = ldatrain.LDA(3, max_df=1.0).fit(table)
    found = lda.words("side").query("words != ''")
    first = planted_numbers(lda).index(0)
    assert found[["topic", "level", "words"]].values.tolist() == [
        [first, "a", "saida"],
        [first, "b", "saidb"],
    ]
    periods = lda.words("year", n=12).query(f"topic == {planted_numbers(lda).index(1)}")
    assert periods["level"].iloc[-1].endswith("to 2013") and periods["words"].iloc[-1] == "late"
    assert ["late" in words for words in periods["top_words"].iloc[[0, -1]]] == [False, True]
    shuffled = [
        lda.words("x", data={"x": rng.permutation(600) < size}) for size in [5, 50, 300] * 7
    ]
    assert sum(any(words["words"]) for words in shuffled) <= 1
    lda.save(tmp_path / "out")
    table.to_csv(tmp_path / "in.csv", index=False)
    printed = run_program(
        "ldamodel", "words", "-m", tmp_path / "out", "-i", tmp_path / "in.csv", "--by", "side"
    )
    assert "       b: saidb\n" in printed


def test_a_column_transformer_names_the_topics():
    steps = ColumnTransformer([("t", small_lda(), "text")]).fit(pd.DataFrame({"text": TEXTS}))
    assert list(steps.get_feature_names_out()) == ["t__lda0", "t__lda1", "t__lda2"]
