#pragma once

#include <cstdint>
#include <optional>
#include <span>
#include <vector>

#include "lda/model/model.hpp"

/// Topic coherence, as gensim defines it. docs/guides/evaluation.md has the formulas.
namespace ldatrain::lda {

enum class Coherence : std::uint8_t { kUMass, kNpmi, kCv };

/// How many of a topic's best words are scored, unless the user says otherwise.
inline constexpr std::size_t kCoherenceWords = 10;

/// A score for each topic; unset where it is undefined.
using Scores = std::vector<std::optional<double>>;

/// Scores the listed words of each topic in `corpus`, which is in the model's vocabulary. Undefined
/// for a topic with fewer than two words, or with one that the corpus lacks. A team calls it
/// together.
Scores coherence(std::span<const TopicSummary> topics, const Corpus& corpus, Coherence measure,
                 int threads);

/// Of the scores that are defined.
std::optional<double> mean_score(const Scores& scores);

/// False for documents that were made from counts, in which all copies of a word stand together.
/// Their windows are whole documents. A team calls it together.
bool has_word_order(const Corpus& corpus, int threads = 1);

}  // namespace ldatrain::lda
