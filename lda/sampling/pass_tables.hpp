#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "alias/cpu/build.hpp"
#include "lda/sampling/backend.hpp"
#include "lda/sampling/sampler_math.hpp"

namespace ldatrain::lda {

/// The values of an iteration that depend on its Target, and not on the counts.
struct PassConstants {
  PassConstants() = default;
  PassConstants(const Target& target, std::size_t used_words, std::uint64_t seed,
                std::uint32_t iteration);

  std::uint32_t topics = 0;
  float beta = 0;
  float beta_sum = 0;
  float alpha_sum = 0;
  float sharpness = 0;
  Random word_stream{0};
  Random document_stream{0};
  Random smoothing_stream{0};
  Random alpha_stream{0};
};

/// The draws in a pool: a power of two.
std::uint32_t pool_size(std::uint32_t topics);

/// The memory of a PoolView on the CPU.
class Pool {
 public:
  void fill(std::span<const alias::Row> table, Random random);
  PoolView view() const {
    return {draws_.data(), static_cast<std::uint32_t>(draws_.size() - kOverlap - 1)};
  }

 private:
  /// The draws go on past the end for this long, repeating the start, for vector loads.
  static constexpr std::uint32_t kOverlap = 16;

  std::vector<Topic> draws_;
};

/// All that is frozen during one iteration and common to every word or document, on the CPU.
struct PassTables : PassConstants {
  /// The per-topic arrays are padded with zeros to a multiple of this.
  static constexpr std::uint32_t kPadding = 16;

  std::vector<float> inverse_mass;  ///< r(k)
  std::vector<float> boost;         ///< For sharpened(); empty when the sharpness is zero.
  float smoothing_mass = 0;         ///< The sum of beta r(k).
  Pool smoothing_pool;
  std::vector<float> alpha;
  Pool alpha_pool;

  void prepare(const Target& target, std::span<const std::uint64_t> topic_totals,
               std::size_t used_words, std::uint64_t seed, std::uint32_t iteration,
               alias::cpu::Builder& builder, int threads = 1);
};

}  // namespace ldatrain::lda
