"""ldamodel effects, against statsmodels."""

import io
import random

import numpy as np
import pandas as pd
import pytest
import statsmodels.formula.api as smf
from statsmodels.stats.multitest import multipletests


@pytest.fixture
def frame(shell, themes):
    rng = random.Random(1)
    rows = []
    for i in range(120):
        party, year = rng.choice(["Left", "Right", "=Centre"]), 1950 + i // 2
        weights = [1 + (party == "Right"), 1 + 2 * rng.random(), 0.2 + abs(year - 1980) / 15]
        words = [rng.choice(theme) for theme in rng.choices(themes, weights, k=rng.randint(20, 60))]
        age = rng.randint(20, 70)
        rows.append((party, year, age, 12 * age, "same", f"t{i // 2}", " ".join(words)))
    table = pd.DataFrame(rows, columns=["party", "year", "age", "months", "one", "pair", "text"])
    table.to_csv(shell.folder / "in.csv", index=False)
    return table


def train(shell, *settings):
    shell.train("preprocess.max_df=1", *settings, source="in.csv")
    return pd.read_csv(shell.folder / "out/doc_topics.tsv", sep="\t")


def effects(shell, by, *flags):
    done = shell.run("ldamodel", "effects", "-m", "out", "--by", by, "--tsv", *flags)
    assert done.stdout.startswith("topic\tterm\testimate\tlow\thigh\tp\t")
    return pd.read_csv(io.StringIO(done.stdout), sep="\t").set_index(["topic", "term"]), done.stderr


def assert_equal_to(table, topic, fit, levels=("Left", "Right")):
    for term, name in [("age", "age"), *((f"party={x}", f"party[T.{x}]") for x in levels)]:
        expected = [fit.params[name], *fit.conf_int().loc[name], fit.bse[name], fit.pvalues[name]]
        found = table.loc[(topic, term), ["estimate", "low", "high", "se", "p"]]
        assert list(found) == pytest.approx(expected, rel=1e-3, abs=1e-7)


def test_fixed_proportions_give_least_squares_with_robust_errors(shell, frame):
    frame.loc[[3, 50], "age"] = np.nan
    frame.to_csv(shell.folder / "in.csv", index=False)
    data = frame.join(train(shell))
    table, log = effects(shell, "party,age", "--fixed")
    assert "left out 2 of 120 rows, in which 'age' is missing" in log
    for k in range(3):
        assert_equal_to(
            table, k, smf.ols(f"topic_{k} ~ party + age", data).fit(cov_type="HC1", use_t=True)
        )
    age = table.xs("age", level="term")
    assert list(age["p_adjusted"]) == pytest.approx(
        multipletests(age["p"], method="fdr_bh")[1], rel=1e-4
    )


def test_passages_are_clustered_by_source(shell, frame):
    shares = train(shell, "corpus.split=10")
    sources = shares["id"].str.split("#").str[0].astype(int) - 1
    data = frame.loc[sources].reset_index(drop=True).join(shares)
    assert len(data) > 2 * len(frame)
    fit = smf.ols("topic_1 ~ party + age", data).fit(
        cov_type="cluster", cov_kwds={"groups": sources}, use_t=True
    )
    # The 24 sources on the right are no large sample.
    assert_equal_to(effects(shell, "party,age", "--fixed")[0], 1, fit, ["Left"])


def test_the_errors_are_those_of_many_draws_of_the_proportions(shell, frame):
    shares = train(shell, "model.optimize_priors=false", "model.alpha=1").filter(like="topic_")
    sizes = frame["text"].str.split().str.len().to_numpy()[:, None] + 3
    rng = np.random.default_rng(1)
    draws = np.array([rng.dirichlet(row, 4000)[:, 0] for row in shares.to_numpy() * sizes])
    x = np.column_stack([np.ones(120), frame["age"]])
    weights = np.linalg.pinv(x)
    within = (weights[1] ** 2 @ (draws - x @ weights @ draws) ** 2).mean() * 120 / 118
    expected = np.sqrt(within + (weights[1] @ draws).var())
    assert effects(shell, "age")[0].loc[(0, "age"), "se"] == pytest.approx(expected, rel=0.01)
    assert effects(shell, "age", "--fixed")[0].loc[(0, "age"), "se"] < 0.95 * expected


def test_a_trend_has_a_slope_and_heights(shell, frame):
    data = frame.join(train(shell))
    table, _ = effects(shell, "s(year, 5)", "--fixed")
    years = [1950, 1964, 1979, 1994, 2009]
    curve = smf.ols("topic_2 ~ bs(year, df=5)", data).fit().predict({"year": years})
    heights = table.loc[2].loc[[f"year@{year}" for year in years[1:]], "estimate"]
    assert list(heights) == pytest.approx(list(curve[1:] - curve[0]), rel=1e-3)
    table, _ = effects(shell, "year", "--fixed")
    slope = np.polyfit(data["year"], data["topic_2"], 1)[0]
    assert table.loc[(2, "year"), "estimate"] == pytest.approx(slope, rel=1e-3)
    assert any(term.startswith("age@") for _, term in effects(shell, "s(age)")[0].index)
    printed = shell.run("ldamodel", "effects", "-m", "out", "--by", "year", "--fixed").stdout
    header, *rows = printed.split("since 1950, at\n")[1].replace("*", "").splitlines()
    assert header.split() == ["topic", "1964", "1979", "1994", "2009", "words"]
    for topic, *heights in (row.split()[:5] for row in rows):
        expected = table.loc[int(topic), "estimate"].iloc[1:]
        assert list(map(float, heights)) == pytest.approx(list(expected), abs=6e-4)


def test_the_printed_table_names_the_level_that_the_others_are_compared_with(shell, frame):
    train(shell)
    printed = shell.run("ldamodel", "effects", "-m", "out", "--by", "party,age").stdout
    assert "\nparty=Right, compared with =Centre\n" in printed
    assert "\nage\n" in printed


@pytest.mark.parametrize(
    ("by", "message"),
    [
        ("Partie", "there is no column 'Partie'; did you mean 'party'?"),
        ("party,one", "'one' is constant"),
        ("age,party,months", "'months' is collinear"),
        ("pair", "'pair' has 60 levels, more than 120 documents can bear"),
        ("s(party)", "neither numbers nor dates"),
    ],
)
def test_a_bad_column_gets_one_message(shell, frame, by, message):
    train(shell)
    done = shell.run("ldamodel", "effects", "-m", "out", "--by", by, "-q", status=2)
    assert message in done.stderr
    assert (done.stdout, done.stderr.count("\n")) == ("", 1)
