#pragma once

#include <cstddef>
#include <cstdint>
#include <span>

#include "lda/model/state.hpp"
#include "lda/sampling/sampler_math.hpp"

/// The inner loops of lda/train/em_start.hpp. A row has dense_stride() floats. All sums have one
/// order, so the results do not depend on the SIMD level.
namespace ldatrain::lda::cpu {

/// A document's word, or a word's document, and how often the two meet.
struct EmEntry {
  std::uint32_t other;
  float count;
};

/// Divides the tokens of `entries` among the topics, in proportion to `own` times the other's row
/// of `others`, and sets `counts` to their sums.
void expected_counts(std::span<const EmEntry> entries, std::span<const float> own,
                     const float* others, std::span<float> counts);

/// Draws a topic for each of `words`, in proportion to `own` times the word's row of `others`.
void draw_topics(std::span<const WordId> words, std::span<const float> own, const float* others,
                 std::uint32_t topics, Random random, std::span<Topic> drawn);

}  // namespace ldatrain::lda::cpu
