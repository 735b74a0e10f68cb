#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "lda/model/features.hpp"
#include "lda/model/state.hpp"
#include "lda/sampling/alpha_rows.hpp"

namespace ldatrain::lda {

/// Dirichlet-multinomial regression (Mimno and McCallum 2008): learns the coefficients of each
/// document's alpha from the sampler's state. docs/internals/sampler.md has the method.
///
/// Each member of a team does all the work on the counts of all, and in one order. So the result is
/// the same for any threads and ranks.
class CovariatePrior {
 public:
  /// The first two must outlive this. `priors` may have coefficients already; throws InputError if
  /// they or their `variances` do not fit the features.
  CovariatePrior(const Corpus& corpus, const TrainingFeatures& features, const Priors& priors,
                 std::span<const double> variances, int threads);

  /// Improves the coefficients of `priors`, and the [terms][topics] `variances` of their normal
  /// prior. `topics` are those of this member's tokens. All members call it together.
  void learn(std::span<const Topic> topics, Priors& priors, std::vector<double>& variances);

  /// Documents that lack all values have the shared alpha, so call this when that has changed.
  void adopt_shared_alpha(const Priors& priors);

  /// Null until there are coefficients.
  const SharedAlphaRows& rows() const { return rows_; }
  /// Each topic's least alpha in those rows.
  const std::vector<double>& least_alpha() const { return least_alpha_; }

 private:
  void make_rows(const Priors& priors);

  const Corpus& corpus_;
  const TrainingFeatures& features_;
  int threads_;
  SharedAlphaRows rows_;
  std::vector<double> least_alpha_;
};

}  // namespace ldatrain::lda
