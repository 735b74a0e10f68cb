#pragma once

#include <algorithm>
#include <array>
#include <cstdint>

#include "alias/portable.hpp"
#include "alias/random.hpp"
#include "alias/table.hpp"
#include "lda/base/special.hpp"

/// What every back end must compute alike, to the bit. docs/internals/sampler.md has the
/// derivation. Floats here take single correctly rounded operations only.
namespace ldatrain::lda {

using alias::Random;

inline constexpr std::uint32_t kProposals = 3;

/// A token: its topic, and the proposals that wait for the next pass.
struct alignas(8) Token {
  std::uint16_t topic;
  std::array<std::uint16_t, kProposals> proposals;

  bool fits(std::size_t topics) const {
    return std::max({topic, proposals[0], proposals[1], proposals[2]}) < topics;
  }
  bool operator==(const Token&) const = default;
};

/// A token whose proposals all equal its topic.
LDATRAIN_HOST_DEVICE constexpr Token settled_token(std::uint32_t topic) {
  const auto k = static_cast<std::uint16_t>(topic);
  return {k, {k, k, k}};
}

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
  kHoldout,
  kUpdate,
  kEmStart,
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

/// All tokens of a word start alike, in one random topic.
LDATRAIN_HOST_DEVICE constexpr Token first_token(std::uint64_t seed, std::uint32_t word,
                                                 std::uint32_t topics) {
  return settled_token(alias::below(stream(seed, 0, Purpose::kStart).bits(word), topics));
}

/// x to the power of a sharpness.
LDATRAIN_HOST_DEVICE inline float boost_of(float x, float sharpness) {
  return portable_exp(sharpness * portable_log(x));
}

/// r(k) = 1 / (n_k + V beta), raised to 1 + sharpness / 2.
LDATRAIN_HOST_DEVICE inline float inverse_mass(std::uint64_t topic_total, float beta_sum,
                                               float sharpness = 0) {
  const float plain = 1.0F / (static_cast<float>(topic_total) + beta_sum);
  return sharpness == 0 ? plain : plain * boost_of(plain, sharpness / 2);
}

/// A sum over the topics is taken in this many interleaved parts, which are then added in order.
inline constexpr std::uint32_t kTopicParts = 32;

LDATRAIN_HOST_DEVICE inline float sum_of_part(const float* values, std::uint32_t topics,
                                              std::uint32_t part) {
  float sum = 0;
  for (std::uint32_t k = part; k < topics; k += kTopicParts) sum += values[k];
  return sum;
}

/// `part_sum(part)` gives sum_of_part().
template <class PartSum>
LDATRAIN_HOST_DEVICE float sum_over_topics(const PartSum& part_sum) {
  float sum = 0;
  for (std::uint32_t part = 0; part < kTopicParts; ++part) sum += part_sum(part);
  return sum;
}

inline float sum_over_topics(const float* values, std::uint32_t topics) {
  return sum_over_topics([=](std::uint32_t part) { return sum_of_part(values, topics, part); });
}

/// Draw `i` of a pool. Steps of the golden ratio make each position uniform, and together they
/// cover the table evenly.
LDATRAIN_HOST_DEVICE inline std::uint16_t pool_draw(const alias::Row* rows, std::uint32_t topics,
                                                    Random random, std::uint32_t i) {
  return static_cast<std::uint16_t>(
      alias::draw_small(rows, topics, random.bits(0) + (i * Random::kStride)));
}

/// Draws from the alias table of a distribution that all words, or all documents, share. They are
/// made once an iteration, and each reader starts at a random place.
struct PoolView {
  const std::uint16_t* draws;
  std::uint32_t mask;  ///< The number of draws, a power of two, less one.

  LDATRAIN_HOST_DEVICE const std::uint16_t* at(std::uint32_t position) const {
    return draws + (position & mask);
  }
};

/// A count, which is below 2^31, as vectors convert it.
LDATRAIN_HOST_DEVICE inline float as_float(std::uint32_t count) {
  return static_cast<float>(static_cast<std::int32_t>(count));
}

/// The last index of a table of boosts. Larger counts share its entry.
inline constexpr std::uint32_t kLastBoost = 4095;

/// Entry `count` of that table.
LDATRAIN_HOST_DEVICE inline float boost_entry(std::uint32_t count, float sharpness) {
  return count == 0 ? 1 : boost_of(as_float(count), sharpness);
}

/// n_wk raised to the power 1 + sharpness. `boost` is null outside the warm-up.
LDATRAIN_HOST_DEVICE inline float sharpened(std::uint32_t count, const float* boost) {
  if (boost == nullptr) return as_float(count);
  return as_float(count) * boost[count < kLastBoost ? count : kLastBoost];
}

/// F(k) = (count + prior) x scale. A word has n_wk, beta and r(k); a document n_dk, alpha_k and 1.
LDATRAIN_HOST_DEVICE inline float topic_weight(float count, float prior, float scale) {
  return (count + prior) * scale;
}

/// The Metropolis-Hastings steps of token `i` of its word or document. `weight(k, is_own)` is F(k),
/// with the count less one if k is the token's own topic.
template <class Weight, class Streams = GroupStreams>
LDATRAIN_HOST_DEVICE std::uint16_t accept_proposals(Token token, const Streams& streams,
                                                    std::uint32_t i, const Weight& weight) {
  std::uint16_t topic = token.topic;
  float held = weight(topic, true);
  for (std::uint32_t j = 0; j < kProposals; ++j) {
    const float offered = weight(token.proposals[j], token.proposals[j] == token.topic);
    if (alias::unit_float(streams.accept(j).bits(i)) * held < offered) {
      topic = token.proposals[j];
      held = offered;
    }
  }
  return topic;
}

/// A document proposes a token's topic when its random bits are below this, else one from alpha.
LDATRAIN_HOST_DEVICE inline std::uint32_t own_topic_threshold(std::uint32_t size, float alpha_sum) {
  const auto tokens = static_cast<float>(size);
  return static_cast<std::uint32_t>(tokens / (tokens + alpha_sum) * 0x1.fffffep31F);
}

/// The label, in a word's table, of the item that stands for the shared table of beta r(k).
inline constexpr std::uint32_t kSmoothingLabel = 0xffff;

}  // namespace ldatrain::lda
