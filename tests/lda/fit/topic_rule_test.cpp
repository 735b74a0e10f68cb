#include "lda/fit/topic_rule.hpp"

#include <gtest/gtest.h>

#include <algorithm>
#include <cmath>
#include <vector>

#include "alias/random.hpp"

namespace ldatrain::lda {
namespace {

/// As on real text: the fit rises ever more slowly, and the stability falls, with noise.
std::vector<ComparisonRow> noisy_rows(std::uint64_t seed) {
  std::vector<ComparisonRow> rows;
  for (std::uint32_t topics = 4; topics <= 80; topics += 1 + (topics / 7)) {
    const double x = std::log(topics / 80.0);
    const double noise = 0.001 * (alias::below(alias::Random(seed).bits(topics), 121) - 60.0);
    rows.push_back({.topics = topics,
                    .perplexity = std::exp(8 - 1 - (0.07 * x) + (0.04 * x * x)),
                    .stability = 0.68 - (0.09 * x) + noise});
  }
  score_rows(rows, 8);
  return rows;
}

std::size_t suggested(const std::vector<ComparisonRow>& rows) {
  return std::ranges::find_if(rows, &ComparisonRow::is_suggested)->topics;
}

TEST(TopicRule, RepeatsWhereTheBestScoreDoesNot) {
  std::vector<std::size_t> best;
  std::vector<std::size_t> chosen;
  std::pair<std::size_t, std::size_t> shared(0, 80);
  for (std::uint64_t seed = 1; seed <= 10; ++seed) {
    std::vector<ComparisonRow> rows = noisy_rows(seed);
    best.push_back(suggested(rows));
    suggest(rows);
    chosen.push_back(suggested(rows));
    const auto [least, most] = range_of_topics(rows);
    shared = {std::max(shared.first, least), std::min(shared.second, most)};
  }
  EXPECT_GT(std::ranges::max(best), 2 * std::ranges::min(best));
  EXPECT_LE(2 * std::ranges::max(chosen), 3 * std::ranges::min(chosen));
  EXPECT_LE(shared.first, std::ranges::min(chosen));
  EXPECT_GE(shared.second, std::ranges::max(chosen));
}

}  // namespace
}  // namespace ldatrain::lda
