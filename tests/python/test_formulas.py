"""Formulas, small groups, clusters and predictions, on topics that most documents lack."""

import warnings

import numpy as np
import pandas as pd
import pytest
import statsmodels.formula.api as smf

import ldatrain
from planted import run_program

SIZE, TOPICS = 1200, 12


@pytest.fixture(scope="module")
def frame():
    """Each author favours a few topics. Topic 0 has a peak in one week."""
    rng = np.random.default_rng(1)
    author, day = rng.integers(0, 24, SIZE), rng.integers(1, 366, SIZE)
    tastes = rng.dirichlet([1] * TOPICS, 24)
    texts = []
    for a, d in zip(author, day, strict=True):
        shares = rng.dirichlet(0.4 * tastes[a] + 1e-3)
        shares[0] = 3 * (200 <= d < 207)
        topics = rng.choice(TOPICS, 40, p=(shares + 1e-9) / (shares + 1e-9).sum())
        texts.append(" ".join(f"t{k}w{rng.integers(8)}" for k in topics))
    return pd.DataFrame(
        {
            "id": [f"d{i}" for i in range(SIZE)],
            "author": [f"a{a}" for a in author],
            "party": np.where(author % 2, "Right", "Left"),
            "sex": rng.choice(["f", "m"], SIZE),
            "age": rng.integers(20, 80, SIZE),
            "day": day,
            "text": texts,
        }
    )


@pytest.fixture(scope="module")
def lda(frame):
    return ldatrain.LDA(TOPICS, n_jobs=1).fit(frame)


def peak_topic(lda):
    return [words[0][:3] for words in lda.top_words(1)].index("t0w")


def stars(table):
    return (table["p_adjusted"] < 0.05).any()


@pytest.mark.parametrize("size", [3, 20, 100])
def test_a_shuffled_small_group_is_seldom_starred(lda, size):
    rng = np.random.default_rng(size)
    tables = [lda.effects("x", data={"x": rng.permutation(SIZE) < size}) for _ in range(60)]
    assert sum(map(stars, tables)) <= 7
    rows = pd.concat(tables)
    assert ((rows["low"] * rows["high"] > 0) == (rows["p"] < 0.05)).all()


def test_a_small_groups_p_is_near_that_of_a_permutation_test(lda):
    rng = np.random.default_rng(1)
    shares = lda.training_shares()[:, 3]
    group = np.zeros(SIZE, bool)
    group[[*np.flatnonzero(shares > 0.5)[:6], *np.flatnonzero(shares < 0.01)[:14]]] = True
    means = shares[rng.integers(0, SIZE, (200_000, 20))].mean(axis=1)
    expected = np.mean(abs(means - shares.mean()) >= shares[group].mean() - shares.mean())
    assert 1e-4 < expected < 0.05
    assert 0.8 < lda.effects("x", data={"x": group})["p"][3] / expected < 2


def test_clusters_keep_a_column_of_authors_honest(lda, frame):
    rng = np.random.default_rng(1)
    number = frame["author"].str[1:].astype(int)
    draws = [frame[["author"]].assign(x=rng.permutation(24)[number] < 8) for _ in range(30)]
    assert sum(stars(lda.effects("x", data=data, cluster="author")) for data in draws) <= 3
    with pytest.warns(ldatrain.InputWarning, match="24 levels of 'author'.*cluster by 'author'"):
        assert sum(stars(lda.effects("x", data=data)) for data in draws) >= 25


def test_an_interaction_and_a_baseline_are_those_of_statsmodels(lda, frame):
    data = frame.assign(y=lda.training_shares()[:, 2])
    fit = smf.ols("y ~ C(sex, Treatment('m')) * age", data).fit(cov_type="HC1", use_t=True)
    for formula in ("factor(sex, m)*age", "relevel(SEX, ref='m'):age"):
        table = lda.effects(formula, fixed=True).query("topic == 2")
        assert list(table["term"]) == ["sex=f", "age", "sex=f:age"]
        assert list(table["estimate"]) == pytest.approx(list(fit.params[1:]), rel=1e-4)
        assert list(table["se"]) == pytest.approx(list(fit.bse[1:]), rel=0.05)


def test_a_spline_of_given_size_is_patsys(lda, frame):
    fit = smf.ols("y ~ bs(day, df=10)", frame.assign(y=lda.training_shares()[:, 2])).fit()
    curve = lda.effects("s(day, 10)", predict=True).query("topic == 2")
    assert len(curve) >= 40
    assert list(curve["estimate"]) == pytest.approx(list(fit.predict(curve).clip(0)), abs=1e-6)


def test_a_trend_finds_a_weeks_peak_and_leaves_noise_straight(lda):
    table = lda.effects("sex*s(day)", predict=True)
    assert list(table.columns[:6]) == ["topic", "sex", "day", "estimate", "low", "high"]
    assert table.eval("0 <= low <= estimate <= high <= 1").all()
    for _, curve in table[table["topic"] == peak_topic(lda)].groupby("sex"):
        assert curve.query("201 <= day <= 205")["estimate"].max() > 0.35
        assert curve.query("day < 190 or day > 216")["estimate"].max() < 0.08
    curves = table.query("sex == 'f'").groupby("topic")["estimate"]
    assert (curves.max() - curves.min()).median() < 0.06


def test_predictions_for_groups_are_their_means_and_dates_are_dates(lda, frame, tmp_path):
    table = lda.effects("sex", predict=True).query("topic == 2")
    means = pd.Series(lda.training_shares()[:, 2]).groupby(frame["sex"]).mean()
    assert list(table["estimate"]) == pytest.approx(list(means), rel=1e-5)
    dates = pd.Timestamp("2007-12-31") + pd.to_timedelta(frame["day"], unit="D")
    curve = lda.effects("when", data={"when": dates}, predict=True)
    assert [curve["when"].min(), curve["when"].max()] == [dates.min().date(), dates.max().date()]
    lda.save(tmp_path)
    printed = run_program("ldamodel", "effects", "-m", tmp_path, "--by", "sex", "--predict")
    assert printed.startswith("topic\tsex\testimate\tlow\thigh\t")
    assert float(printed.splitlines()[5].split("\t")[2]) == pytest.approx(means["f"], rel=1e-5)


def test_rows_of_data_are_matched_by_id(lda, frame):
    expected = lda.effects("age")
    mixed = frame.sort_values("age")
    for data in (mixed, mixed.reset_index(drop=True), mixed.set_index("id")[["age"]]):
        pd.testing.assert_frame_equal(lda.effects("age", data=data), expected)
    plain = ldatrain.LDA(3, max_iter=10).fit(frame[["age", "text"]])
    pd.testing.assert_frame_equal(plain.effects("age", data=mixed[["age"]]), plain.effects("age"))
    with pytest.raises(ValueError, match=r"ids of data do not match.*lacks 1, such as 'd0'"):
        lda.effects("age", data=frame[1:])


def test_numbers_that_are_codes_get_a_warning_and_a_category_gets_levels(lda, frame):
    codes = frame["age"] % 4
    with pytest.warns(ldatrain.InputWarning, match=r"write factor\(label\)"):
        lda.effects("label", data={"label": codes})
    leiden = pd.DataFrame({"leiden": pd.Categorical(codes, [2, 0, 1, 3])})
    with warnings.catch_warnings(action="error"):
        terms = lda.effects("leiden", data=leiden)["term"][:3]
    assert list(terms) == ["leiden=0", "leiden=1", "leiden=3"]


@pytest.mark.parametrize(
    ("by", "cluster", "message"),
    [
        ("party*", None, "the formula 'party\\*' cannot be read at its end"),
        ("log(age)", None, r"the functions are s\(\) and factor\(\)"),
        ("factor(sex, x)", None, "'sex' has no level 'x'"),
        ("party*author", None, "no document has 'party=Left' and 'author=a1'"),
        ("age", "party", "too few clusters"),
        ("author", "author", "rests on a single cluster"),
        ("factor(age)*factor(author)*sex", None, "more than 1000 coefficients"),
    ],
)
def test_a_bad_formula_gets_one_message(lda, by, cluster, message):
    with pytest.raises(ldatrain.InputError, match=message):
        lda.effects(by, cluster=cluster)
