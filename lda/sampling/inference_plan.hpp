#pragma once

#include <cstdint>
#include <span>

#include "lda/sampling/options.hpp"
#include "lda/sampling/sampler_math.hpp"

namespace ldatrain::lda {

/// How one document is sampled, on any device.
struct InferencePlan {
  Random random;
  std::uint32_t sweeps;
  std::uint32_t burn_in;  ///< The first sweeps, which are left out of the average.

  double mean(std::uint64_t sum) const { return static_cast<double>(sum) / (sweeps - burn_in); }
};

/// The sweeps over a document of this many tokens.
std::uint32_t sweeps_for(std::uint64_t tokens, const InferenceOptions& options);

/// `bag` is the document's words, in their BagOrder.
InferencePlan plan_inference(std::span<const WordId> bag, const InferenceOptions& options);

}  // namespace ldatrain::lda
