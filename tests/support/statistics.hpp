#pragma once

#include <gtest/gtest.h>

#include <cmath>
#include <numeric>
#include <vector>

namespace ldatrain::testing {

/// Pearson's chi-square test of `counts` against `weights`, at about p = 1e-5. Cells that expect
/// fewer than 5 are pooled, and a cell of weight zero must be empty.
inline ::testing::AssertionResult fits(const std::vector<double>& counts,
                                       const std::vector<double>& weights) {
  const double scale = std::accumulate(counts.begin(), counts.end(), 0.0) /
                       std::accumulate(weights.begin(), weights.end(), 0.0);
  double statistic = 0;
  double cells = 0;
  double pooled_count = 0;
  double pooled_expected = 0;
  for (std::size_t i = 0; i < weights.size(); ++i) {
    if (weights[i] == 0 && counts[i] > 0) {
      return ::testing::AssertionFailure() << "cell " << i << " has no weight, but was drawn";
    }
    pooled_count += counts[i];
    pooled_expected += weights[i] * scale;
    if (pooled_expected < 5) continue;
    statistic += std::pow(pooled_count - pooled_expected, 2) / pooled_expected;
    ++cells;
    pooled_count = pooled_expected = 0;
  }
  if (cells < 2) return ::testing::AssertionFailure() << "too few draws to test";
  // Wilson and Hilferty's cube root makes the statistic nearly normal.
  const double variance = 2 / (9 * (cells - 1));
  const double z = (std::cbrt(statistic / (cells - 1)) - 1 + variance) / std::sqrt(variance);
  if (z < 4.3) return ::testing::AssertionSuccess();
  return ::testing::AssertionFailure() << "chi-square " << statistic << " on " << cells << " cells";
}

}  // namespace ldatrain::testing
