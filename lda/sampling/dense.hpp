#pragma once

#include <bit>
#include <cstdint>

#include "lda/model/state.hpp"
#include "lda/sampling/sampler_math.hpp"

/// A dense sweep draws each token from its full conditional, which it computes for every topic from
/// a words x topics matrix. Document counts are live, and word counts are frozen during a batch.
/// This is the maths for any device. docs/internals/sampler.md has the derivation.
///
/// The topics form blocks of kDenseBlock. The weights are summed by rising topic within each block,
/// and then the blocks' sums are, by rising block. A point, which is a uniform number times the
/// total, falls in the first block whose end is beyond it, or else in the last.
namespace ldatrain::lda {

inline constexpr std::uint32_t kMostDenseTopics = 256;
inline constexpr std::uint32_t kDenseBlock = 8;

/// The length of a row of the matrix. The entries past the last topic are zero.
LDATRAIN_HOST_DEVICE constexpr std::uint32_t dense_stride(std::uint32_t topics) {
  return (topics + kDenseBlock - 1) / kDenseBlock * kDenseBlock;
}

/// A count as a bfloat16, which is the upper half of a float. Up to 256 it is exact, and above that
/// within 0.4%. Sweeps read a matrix of these, since memory limits their speed.
using RoundedCount = std::uint16_t;

LDATRAIN_HOST_DEVICE inline RoundedCount rounded(std::uint32_t count) {
  return static_cast<RoundedCount>((std::bit_cast<std::uint32_t>(as_float(count)) + 0x8000) >> 16);
}

LDATRAIN_HOST_DEVICE inline float value_of(RoundedCount count) {
  return std::bit_cast<float>(std::uint32_t{count} << 16);
}

/// A topic's weight is (n_wk + beta) times its coefficient, (n_dk + alpha_k) r(k). A piece computes
/// its coefficients once. A token that joins a topic then adds r(k), and one that leaves calls
/// this. `least` is alpha_k r(k), below which rounding could else lead.
LDATRAIN_HOST_DEVICE inline float without_token(float coefficient, float inverse_mass,
                                                float least) {
  const float less = coefficient - inverse_mass;
  return less > least ? less : least;
}

/// For one draw, the coefficient of the token's own topic is multiplied by this. That takes the
/// token out of n_wk, without a write to the matrix.
LDATRAIN_HOST_DEVICE inline float own_factor(RoundedCount word_count, float beta) {
  return ((value_of(word_count) - 1) + beta) / (value_of(word_count) + beta);
}

/// `passed` counts the block's running sums, all but the last, that are at most the point less the
/// block's start. Rounding can lead past the last topic, which then takes the draw.
LDATRAIN_HOST_DEVICE inline Topic dense_topic(std::uint32_t block, std::uint32_t passed,
                                              std::uint32_t topics) {
  const std::uint32_t topic = (block * kDenseBlock) + passed;
  return static_cast<Topic>(topic < topics ? topic : topics - 1);
}

}  // namespace ldatrain::lda
