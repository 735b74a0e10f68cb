#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "lda/backend.hpp"
#include "lda/sampler_math.hpp"

namespace ldatrain::lda {

/// Draws from the alias table of a distribution that all words, or all documents, share. They are
/// made once an iteration, at evenly spread positions, and each reader starts at a random place.
class Pool {
 public:
  struct View {
    const Topic* draws;
    std::uint32_t mask;  ///< The number of draws, a power of two, less one.

    const Topic* at(std::uint32_t position) const { return draws + (position & mask); }
  };

  void fill(std::span<const float> weights, Random random);
  View view() const {
    return {draws_.data(), static_cast<std::uint32_t>(draws_.size() - kOverlap - 1)};
  }

 private:
  /// The draws go on past the end for this long, repeating the start, for vector loads.
  static constexpr std::uint32_t kOverlap = 16;

  std::vector<Topic> draws_;
};

/// All that is frozen during one iteration and common to every word or document.
struct PassTables {
  /// The per-topic arrays are padded with zeros to a multiple of this.
  static constexpr std::uint32_t kPadding = 16;

  std::uint32_t topics = 0;
  float beta = 0;
  std::vector<float> inverse_mass;  ///< r(k)
  std::vector<float> boost;         ///< For sharpened(); empty when the sharpness is zero.
  float smoothing_mass = 0;         ///< The sum of beta r(k).
  Pool smoothing_pool;
  std::vector<float> alpha;
  float alpha_sum = 0;
  Pool alpha_pool;
  Random word_stream{0};
  Random document_stream{0};

  void prepare(const Target& target, std::span<const std::uint64_t> topic_totals,
               std::size_t used_words, std::uint64_t seed, std::uint32_t iteration);
};

}  // namespace ldatrain::lda
