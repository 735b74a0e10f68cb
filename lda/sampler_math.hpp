#pragma once

#include <array>
#include <cstdint>

#include "alias/portable.hpp"
#include "alias/random.hpp"

/// What every back end must compute alike, to the bit. docs/sampler.md has the derivation.
/// Floats here take single correctly rounded operations only.
namespace ldatrain::lda {

using alias::Random;

inline constexpr std::uint32_t kProposals = 3;

/// A token: its topic, and the proposals that wait for the next pass.
struct alignas(8) Token {
  std::uint16_t topic;
  std::array<std::uint16_t, kProposals> proposals;
};

/// The streams of one iteration. Each is forked again by word or document, and then counts
/// tokens within that word or document, so no number depends on who computes it.
enum class Purpose : std::uint8_t {
  kStart,
  kSweep,
  kSmoothingPool,
  kAlphaPool,
  kWordPass,
  kDocumentPass,
  kInference,
};

LDATRAIN_HOST_DEVICE constexpr Random stream(std::uint64_t seed, std::uint32_t iteration,
                                             Purpose purpose) {
  return Random(seed).fork(iteration).fork(static_cast<std::uint64_t>(purpose));
}

/// The streams of one word or document in one pass.
struct GroupStreams {
  Random group;

  LDATRAIN_HOST_DEVICE constexpr Random accept(std::uint32_t j) const { return group.fork(j); }
  LDATRAIN_HOST_DEVICE constexpr Random propose(std::uint32_t j) const {
    return group.fork(kProposals + j);
  }
  /// Where proposal j starts to read in a pool whose size is a power of two.
  LDATRAIN_HOST_DEVICE constexpr std::uint32_t pool_start(std::uint32_t j) const {
    return group.bits(j);
  }
  /// For proposal j, token i of a document looks at token (i + rotation) mod size.
  LDATRAIN_HOST_DEVICE constexpr std::uint32_t rotation(std::uint32_t j, std::uint32_t size) const {
    return alias::below(group.bits(kProposals + j), size);
  }
};

/// r(k) = 1 / (n_k + V beta)
LDATRAIN_HOST_DEVICE inline float inverse_mass(std::uint64_t topic_total, float beta_sum) {
  return 1.0F / (static_cast<float>(topic_total) + beta_sum);
}

/// A count, which is below 2^31, as vectors convert it.
LDATRAIN_HOST_DEVICE inline float as_float(std::uint32_t count) {
  return static_cast<float>(static_cast<std::int32_t>(count));
}

/// The last index of a table of boosts. Larger counts share its entry.
inline constexpr std::uint32_t kLastBoost = 4095;

/// What n_wk counts as. `boost` is null but in the warm-up.
LDATRAIN_HOST_DEVICE inline float sharpened(std::uint32_t count, const float* boost) {
  if (boost == nullptr) return as_float(count);
  return as_float(count) * boost[count < kLastBoost ? count : kLastBoost];
}

/// F(k) = (count + prior) x scale. A word has n_wk, beta and r(k); a document n_dk, alpha_k and 1.
LDATRAIN_HOST_DEVICE inline float topic_weight(float count, float prior, float scale) {
  return (count + prior) * scale;
}

/// A document proposes a token's topic when its random bits are below this, else one from alpha.
LDATRAIN_HOST_DEVICE inline std::uint32_t own_topic_threshold(std::uint32_t size, float alpha_sum) {
  const auto tokens = static_cast<float>(size);
  return static_cast<std::uint32_t>(tokens / (tokens + alpha_sum) * 0x1.fffffep31F);
}

/// The label, in a word's table, of the item that stands for the shared table of beta r(k).
inline constexpr std::uint32_t kSmoothingLabel = 0xffff;

}  // namespace ldatrain::lda
