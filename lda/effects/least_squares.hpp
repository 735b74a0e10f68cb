#pragma once

#include <span>
#include <vector>

#include "lda/effects/design.hpp"
#include "lda/effects/topic_columns.hpp"

namespace ldatrain::lda {

/// The fit of the topics that share one weight of the penalty on roughness.
struct Solution {
  std::vector<std::size_t> topics;
  std::vector<std::vector<double>> coefficients;  ///< Of each of these.
  std::vector<double> inverse;                    ///< [width][width] Of X'X plus the penalty.
  double degrees = 0;                             ///< The effective number of coefficients.
};

/// Least squares for each topic's proportions. Restricted maximum likelihood chooses each topic's
/// weight of the penalty. Throws InputError if a term is collinear with those before it.
std::vector<Solution> solve_least_squares(const Design& design, const TopicColumns& columns,
                                          int threads);

}  // namespace ldatrain::lda
