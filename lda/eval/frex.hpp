#pragma once

#include <cstddef>
#include <vector>

#include "lda/model/model.hpp"

namespace ldatrain::lda {

/// As summarize_topics(), but each topic's words are those with the highest FREX (Bischof and
/// Airoldi 2012): the harmonic mean of a word's ranks by frequency in the topic, and by how
/// exclusive it is to the topic.
std::vector<TopicSummary> summarize_by_frex(const Model& model, std::size_t words, int threads);

}  // namespace ldatrain::lda
