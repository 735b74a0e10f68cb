#pragma once

#include <cstdint>
#include <optional>

namespace ldatrain::lda {

/// One entry in the history of a model's training.
struct IterationReport {
  std::uint32_t iteration;                ///< From 1.
  double seconds;                         ///< Training time so far, without scoring or callbacks.
  std::optional<double> log_likelihood;   ///< log p(w, z) / N, if this iteration was scored.
  std::optional<double> perplexity = {};  ///< Of held-out documents. Run sets it; Trainer does not.
};

}  // namespace ldatrain::lda
