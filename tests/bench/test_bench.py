import itertools
import math

import numpy as np
import pytest

import reference
import scoring
from time_to_quality import follow
from trainers import Point


def tokens_of(tmp_path, text):
    (tmp_path / "tokens.txt").write_text(text)
    return scoring.Tokens.read(tmp_path / "tokens.txt")


def test_likelihoods_of_all_words_and_topics_sum_to_one(tmp_path):
    shape = tokens_of(tmp_path, "a b\na\n")
    total = 0
    for words in itertools.product(range(2), repeat=3):
        tokens = scoring.Tokens(shape.path, shape.vocabulary, shape.documents, np.array(words))
        for topics in itertools.product(range(3), repeat=3):
            score = scoring.log_likelihood(tokens, np.array(topics), scoring.Settings(3, 0.4))
            total += math.exp(3 * score)
    assert total == pytest.approx(1)


def test_the_reference_sampler_has_the_posterior_means(tmp_path):
    # Many copies of one document under a huge beta: each is a draw from the prior of topics,
    # where two tokens agree with probability (1 + alpha) / (1 + K alpha).
    tokens = tokens_of(tmp_path, "a b\n" * 20000)
    topics = reference.exact_gibbs(tokens, scoring.Settings(5, beta=1e9), 20)
    assert np.mean(topics[::2] == topics[1::2]) == pytest.approx(1.1 / 1.5, abs=0.012)

    # Documents of one token: two copies of a word agree more often, by their weight in p(w, z).
    tokens = tokens_of(tmp_path, "".join(f"w{i}\nw{i}\n" for i in range(20000)))
    topics = reference.exact_gibbs(tokens, scoring.Settings(5, beta=0.5), 20)
    assert np.mean(topics[::2] == topics[1::2]) == pytest.approx(1.5 / 3.5, abs=0.012)


def test_perplexity_of_separate_even_topics_is_their_size(tmp_path):
    tokens = tokens_of(tmp_path, "a b c\n" * 100 + "x y z\n" * 100)
    held_out = [list("abc") * 200, list("xyz") * 200]
    score = scoring.perplexity(tokens, tokens.words // 3, scoring.Settings(2), held_out)
    assert score == pytest.approx(3, rel=0.01)


def test_a_crossing_is_interpolated_and_a_slow_run_is_cut_off():
    points = [Point(10, 1, -9), Point(20, 3, -8), Point(30, 5, -7)]
    assert follow(points, -7.5, 10) == (True, Point(25, 4, -7.5))
    assert follow(points, -7.5, 2) == (False, points[1])
