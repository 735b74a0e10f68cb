#pragma once

#include <chrono>
#include <cstdint>
#include <optional>

#include "lda/trainer.hpp"

namespace ldatrain::cli {

/// Shows training on stderr: a bar on a terminal, plain lines anywhere else.
class Progress {
 public:
  explicit Progress(std::uint32_t iterations);
  Progress(const Progress&) = delete;
  Progress& operator=(const Progress&) = delete;
  ~Progress();

  void show(const lda::IterationReport& report);

 private:
  using Clock = std::chrono::steady_clock;

  std::uint32_t iterations_;
  bool terminal_;
  bool bar_open_ = false;
  Clock::time_point start_ = Clock::now();
  std::optional<Clock::time_point> last_shown_;
  std::optional<double> log_likelihood_;
};

}  // namespace ldatrain::cli
