import pickle

import numpy as np
import pytest
import scipy.stats

import planted  # noqa: F401 (skips this file if the package is not built)

# isort: split
import ldatrain


@pytest.mark.parametrize("dtype", [np.float32, np.float64, np.int64])
def test_draws_follow_the_weights_and_are_independent(dtype):
    weights = np.array([5, 0, 1, 30, 2, 12], dtype)
    draws = ldatrain.AliasTable(weights).sample(400_000, seed=1)
    pairs = np.bincount(draws[::2] * 6 + draws[1::2], minlength=36)
    expected = np.outer(weights, weights).ravel().astype(float) / 50**2 * 200_000
    assert not pairs[expected == 0].any()
    assert scipy.stats.chisquare(pairs[expected > 0], expected[expected > 0]).pvalue > 1e-3


def test_a_large_table_has_no_order_in_its_draws():
    weights = np.random.default_rng(1).random(300_000)
    weights[::2] = 0
    draws = ldatrain.AliasTable(weights).sample(300_000, seed=1)
    assert (draws % 2 == 1).all()
    assert abs(np.corrcoef(draws[:-1], draws[1:])[0, 1]) < 0.01


def test_the_seed_alone_fixes_the_draws():
    weights = np.arange(200_000.0)[::-2]  # not contiguous
    table = ldatrain.AliasTable(weights, n_jobs=1)
    draws = table.sample(200_000, seed=7)
    for same in ldatrain.AliasTable(list(weights), n_jobs=3), pickle.loads(pickle.dumps(table)):
        assert np.array_equal(same.sample(200_000, seed=7), draws)
    assert not np.array_equal(table.sample(200_000, seed=8), draws)
    assert not np.array_equal(table.sample(50), table.sample(50))
    generator = np.random.default_rng(1)
    assert not np.array_equal(table.sample(50, generator), table.sample(50, generator))
    assert (len(table), table.sample((2, 3)).shape, table.sample(0).shape) == (
        100_000,
        (2, 3),
        (0,),
    )


@pytest.mark.parametrize(
    ("weights", "cause"),
    [
        ([1, -1], "negative"),
        ([1, np.nan], "(?i)nan|not a number"),
        ([np.inf], "infinite"),
        ([0, 0], "zero|positive"),
        ([], "no weights|empty"),
        ([[1, 2]], "one dimension"),
        (["1"], "real numbers"),
    ],
)
def test_bad_weights_are_refused_with_the_cause(weights, cause):
    with pytest.raises((ValueError, TypeError), match=cause):
        ldatrain.AliasTable(weights)


@pytest.mark.parametrize(("size", "seed"), [(-1, 1), (1, -1), (1, 2**64), (1, 0.5)])
def test_bad_sizes_and_seeds_are_refused(size, seed):
    with pytest.raises(ValueError, match=r"negative|seed"):
        ldatrain.AliasTable([1]).sample(size, seed)
