#pragma once

#include <cstdint>

#include "lda/sampling/backend.hpp"
#include "lda/sampling/options.hpp"

namespace ldatrain::lda {

/// The iterations of warm-up that `options` ask for, or imply.
std::uint32_t warmup_length(const TrainOptions& options);

/// Whether `options.log_every` asks for the iteration's score.
inline bool is_logged(const TrainOptions& options, std::uint32_t iteration) {
  return options.log_every > 0 && iteration % options.log_every == 0;
}

/// Adds a likelihood, and drops the oldest once the trend is full.
void extend_trend(std::vector<double>& trend, double log_likelihood);

/// Whether the means of the trend's two halves differ by less than `tolerance`.
bool has_converged(const std::vector<double>& trend, double tolerance);

/// What each iteration of a run does. Iterations are numbered from 1.
///
/// From a random start, Gibbs sampling ties rare words to topics before the topics mean anything,
/// and then takes hundreds of sweeps to free them. The warm-up keeps words loose, with a large
/// beta and flattened counts, while the documents shape the topics, and then lets them settle.
class Schedule {
 public:
  Schedule(const Corpus& corpus, const TrainOptions& options);

  bool is_finishing(std::uint32_t iteration) const;
  bool learns_priors(std::uint32_t iteration) const;
  /// Whether its likelihood extends the trend.
  bool judges_convergence(std::uint32_t iteration) const;
  bool is_scored(std::uint32_t iteration) const;
  /// What the iteration samples from: the posterior under `priors`, once the warm-up is over.
  Target target(std::uint32_t iteration, const Priors& priors) const;

 private:
  TrainOptions options_;
  std::uint32_t warmup_;
  double mean_count_;  ///< The mean of n_wk.
};

}  // namespace ldatrain::lda
