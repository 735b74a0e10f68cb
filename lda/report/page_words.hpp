#pragma once

#include <string>

#include "lda/model/model.hpp"
#include "lda/report/shown_topics.hpp"

namespace ldatrain::lda {

/// How many words a topic lists, and the steps of the slider that orders them.
inline constexpr std::size_t kListedWords = 15;
inline constexpr int kRelevanceSteps = 10;

/// JSON: [word, its count, a topic's place, its count there, ...] for each word, the commonest
/// first. It has all that a topic lists at any step, and the main topics of the common words.
std::string page_words(const Model& model, const ShownTopics& shown, int threads);

}  // namespace ldatrain::lda
