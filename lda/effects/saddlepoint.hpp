#pragma once

#include <span>
#include <vector>

/// The distribution of a weighted sum of independent draws from one pool of numbers. It is what
/// endless resampling would give, by the saddlepoint approximation (Barndorff-Nielsen 1986).
namespace ldatrain::lda {

/// Some weights that are nearly equal.
struct WeightBin {
  double count;
  double weight;
};

std::vector<WeightBin> bin_weights(std::span<const double> weights);

/// The probability that the sum is further from zero than `observed`. The pool is centred, and its
/// `values` are drawn in proportion to their `chances`.
double resampled_p(double observed, std::span<const WeightBin> weights,
                   std::span<const double> values, std::span<const double> chances);

}  // namespace ldatrain::lda
