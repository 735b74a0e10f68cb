#pragma once

#include <array>
#include <cstdint>
#include <functional>
#include <optional>
#include <string_view>

#include "alias/table.hpp"
#include "lda/device.hpp"
#include "lda/state.hpp"

namespace ldatrain::lda {

enum class Sampler : std::uint8_t { kAlias, kExact };
inline constexpr std::array<std::string_view, 2> kSamplerNames = {"alias", "exact"};

struct TrainOptions {
  std::uint32_t topics = 20;
  /// Per topic, not the sum. Unset: 0.1, or 50 / topics if that is less.
  std::optional<double> alpha = {};
  double beta = 0.01;
  /// Whether to learn an asymmetric alpha and beta, starting from the values above.
  bool optimize_priors = true;

  /// All of them: warm-up and finishing sweeps included.
  std::uint32_t iterations = 1000;
  /// Iterations of the alias sampler that anneal; see schedule.hpp. Unset: by `iterations`.
  std::optional<std::uint32_t> warmup = {};
  std::uint32_t finishing_sweeps = 2;
  std::uint64_t seed = 1;
  Sampler sampler = Sampler::kAlias;
  /// Not kVose. PSA and PSA+ give different tables, and so models, from 1,024 topics on.
  alias::Method alias_build = alias::Method::kAuto;
  /// How a GPU draws proposals. The result does not depend on it, nor on the device.
  alias::Sampler alias_sampler = alias::Sampler::kLimited;
  DeviceOptions device = {};
  /// 0: the cores this process may use. The result does not depend on it.
  int threads = 0;
  /// Score every this many iterations, and the last. 0: only the last.
  std::uint32_t log_every = 10;
};

/// Throws InputError if the options ask for a device that cannot run them. train() checks too.
void check_device(const TrainOptions& options);

/// `options` with a value for everything that was unset.
TrainOptions resolve(TrainOptions options);

struct IterationReport {
  std::uint32_t iteration;               ///< From 1.
  double seconds;                        ///< Of training so far, without scoring and the observer.
  std::optional<double> log_likelihood;  ///< log p(w, z) / N, if this iteration was scored.
};

struct TrainResult {
  Priors priors;
  State state;
};

/// Trains on a corpus with at least one token, and calls `observer` after each iteration.
/// Throws InputError, before the work, for options out of range or a job too large for memory.
TrainResult train(const Corpus& corpus, TrainOptions options,
                  const std::function<void(const IterationReport&)>& observer = {});

}  // namespace ldatrain::lda
