#include "lda/sampling/inference_plan.hpp"

#include <algorithm>

namespace ldatrain::lda {
namespace {

/// A document of n tokens, fewer than this, gets kShortDocument / n times the sweeps, up to a
/// limit.
constexpr std::uint64_t kShortDocument = 100;
constexpr std::uint64_t kMostExtraSweeps = 20;

/// The first part of the sweeps, 1 in this many, is left out of the average.
constexpr std::uint32_t kBurnInDivisor = 4;

}  // namespace

std::uint32_t sweeps_for(std::uint64_t tokens, const InferenceOptions& options) {
  if (tokens == 0) return 0;
  const std::uint64_t plain = std::clamp(options.iterations, 1U, kMostInferenceIterations);
  return static_cast<std::uint32_t>(
      std::clamp(plain * kShortDocument / tokens, plain, plain * kMostExtraSweeps));
}

InferencePlan plan_inference(std::span<const WordId> bag, const InferenceOptions& options) {
  Random random = stream(options.seed, 0, Purpose::kInference);
  for (const WordId word : bag) random = random.fork(word);
  const std::uint32_t sweeps = sweeps_for(bag.size(), options);
  return {random, sweeps, sweeps / kBurnInDivisor};
}

}  // namespace ldatrain::lda
