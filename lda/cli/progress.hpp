#pragma once

#include <chrono>
#include <cstdint>
#include <optional>

#include "lda/model/iteration_report.hpp"

namespace ldatrain::cli {

/// Shows training on stderr: a bar on a terminal, plain lines anywhere else.
class Progress {
 public:
  /// A resumed run has some iterations `done`.
  explicit Progress(std::uint32_t iterations, std::uint32_t done = 0, bool is_forecast = false);
  Progress(const Progress&) = delete;
  Progress& operator=(const Progress&) = delete;
  ~Progress();

  /// For a run that has converged, and will end sooner.
  void set_iterations(std::uint32_t iterations) { iterations_ = iterations; }
  void show(const lda::IterationReport& report);

 private:
  using Clock = std::chrono::steady_clock;

  std::uint32_t iterations_;
  std::uint32_t done_before_;
  bool is_forecast_;  ///< Whether the run chooses its own length.
  bool terminal_;
  bool bar_open_ = false;
  lda::TrainingPhase shown_phase_ = lda::TrainingPhase::kNone;
  Clock::time_point start_ = Clock::now();
  std::optional<Clock::time_point> last_shown_;
  std::optional<double> log_likelihood_;
  std::optional<double> perplexity_;
};

}  // namespace ldatrain::cli
