#pragma once

#include <array>
#include <cstdint>
#include <optional>
#include <string_view>

namespace ldatrain::lda {

/// The phases of the default sampler. The other samplers have kNone. Checkpoints store the values.
enum class TrainingPhase : std::uint8_t { kNone, kSearch, kSettle, kAverage };
inline constexpr std::array<std::string_view, 4> kPhaseNames = {"", "search", "settle", "average"};

constexpr std::string_view name_of(TrainingPhase phase) {
  return kPhaseNames.at(static_cast<std::size_t>(phase));
}

/// kNone for a name that is unknown.
constexpr TrainingPhase phase_named(std::string_view name) {
  for (std::size_t i = 0; i < kPhaseNames.size(); ++i) {
    if (kPhaseNames[i] == name) return static_cast<TrainingPhase>(i);
  }
  return TrainingPhase::kNone;
}

/// One entry in the history of a model's training.
struct IterationReport {
  std::uint32_t iteration;                ///< From 1.
  double seconds;                         ///< Training time so far, without scoring or callbacks.
  std::optional<double> log_likelihood;   ///< log p(w, z) / N, if this iteration was scored.
  std::optional<double> perplexity = {};  ///< Of held-out documents. Run sets it; Trainer does not.
  TrainingPhase phase = TrainingPhase::kNone;
};

}  // namespace ldatrain::lda
