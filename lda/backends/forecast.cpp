#include "lda/backends/forecast.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <numeric>
#include <vector>

namespace ldatrain::lda {
namespace {

/// Nanoseconds a token: `fixed`, and `growth` more for each unit of some measure of the topics.
struct Cost {
  double fixed;
  double growth;

  double seconds(double units) const { return 1e-9 * (fixed + (growth * units)); }
};

struct SweepCosts {
  Cost busy;   ///< When there are enough documents to keep the whole device busy.
  Cost alone;  ///< Within one piece, whose tokens wait for each other.
};

/// docs/guides/gpu-setup.md says where these come from, and how to check them on a machine.
struct DeviceCosts {
  double start_seconds;
  Cost two_pass;        ///< Grows with the root of the topics, as the topics of a word do.
  SweepCosts dense;     ///< Grow with the topics.
  SweepCosts sparse;    ///< Grow with their root.
  double step_seconds;  ///< For each pass or batch, however small.
};

constexpr DeviceCosts kOneThread = {.start_seconds = 0,
                                    .two_pass = {13, 0.25},
                                    .dense = {.busy = {7, 0.18}, .alone = {60, 1.2}},
                                    .sparse = {.busy = {33, 2}, .alone = {100, 4}},
                                    .step_seconds = 0};

constexpr DeviceCosts kGpu = {.start_seconds = 1,
                              .two_pass = {0.1, 0.006},
                              .dense = {.busy = {0.08, 0.001}, .alone = {300, 1.5}},
                              .sparse = {.busy = {0.5, 0.05}, .alone = {1000, 30}},
                              .step_seconds = 1e-4};

/// What the host does for a GPU, once for each token.
constexpr double kHostSeconds = 30e-9;

/// The share of the CPU's work that more threads do not speed up.
constexpr double kSerialShare = 0.015;

/// A batch lasts as long as its longest piece does. This is the sum of those lengths.
double critical_tokens(const Corpus& corpus, Batching batching) {
  std::vector<std::uint64_t> longest(batching.batches);
  for_each_piece(corpus, {0, corpus.documents()}, batching, [&](std::size_t batch, Piece piece) {
    longest[batch] = std::max<std::uint64_t>(longest[batch], piece.size);
  });
  return static_cast<double>(std::reduce(longest.begin(), longest.end()));
}

}  // namespace

std::string Forecast::describe() const {
  return fmt::format("the forecast is {:.1f} s on the CPU and {:.1f} s on a GPU", cpu_seconds,
                     gpu_seconds);
}

Forecast forecast_training(const Corpus& corpus, Stages stages, Workload work, int threads) {
  const auto tokens = static_cast<double>(corpus.tokens());
  const double critical = critical_tokens(corpus, stages.batching);
  const double sweep_units = stages.is_dense ? work.topics : std::sqrt(work.topics);
  const auto seconds = [&](const DeviceCosts& device, double speed_up) {
    const SweepCosts& costs = stages.is_dense ? device.dense : device.sparse;
    const double iteration =
        (tokens / speed_up * device.two_pass.seconds(std::sqrt(stages.first_topics))) +
        (2 * device.step_seconds);
    const double sweep = std::max(tokens / speed_up * costs.busy.seconds(sweep_units),
                                  critical * costs.alone.seconds(sweep_units)) +
                         (static_cast<double>(stages.batches()) * device.step_seconds);
    return device.start_seconds + (work.two_pass_iterations * iteration) + (work.sweeps * sweep);
  };
  return {seconds(kOneThread, 1 / (kSerialShare + ((1 - kSerialShare) / threads))),
          seconds(kGpu, 1) + (tokens * kHostSeconds)};
}

}  // namespace ldatrain::lda
