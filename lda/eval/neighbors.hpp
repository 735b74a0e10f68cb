#pragma once

#include <span>
#include <vector>

#include "lda/model/model.hpp"

namespace ldatrain::lda {

/// How many of a topic's best words are compared.
inline constexpr std::size_t kComparedWords = 30;

struct Neighbor {
  Topic topic;
  /// The Bhattacharyya coefficient of the two topics' listed words: from 0 to 1, for equal ones.
  float similarity;
};

/// For each topic, up to `most` others that share a listed word with it, the most similar first.
/// The time is bounded: a word that very many topics list brings together only those in which it
/// weighs about the same, as it does in near-duplicates.
std::vector<std::vector<Neighbor>> nearest_topics(std::span<const TopicSummary> topics,
                                                  std::size_t most, int threads);

}  // namespace ldatrain::lda
