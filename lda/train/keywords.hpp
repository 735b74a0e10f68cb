#pragma once

#include <span>
#include <string>
#include <vector>

#include "lda/train/seeds.hpp"

namespace ldatrain::lda {

/// A seed word, a pattern such as `econom*`, or a phrase of them, in a vocabulary.
struct Keyword {
  Topic topic;
  std::string typed;
  /// For each word of a phrase, the entries that can stand there, rising. None if it is not found.
  std::vector<std::vector<WordId>> parts;
};

std::vector<Keyword> find_keywords(std::span<const SeedGroup> seeds, const corpus::WordRules& rules,
                                   const std::vector<std::string>& vocabulary);

/// A token that is a keyword, or a part of one.
struct KeywordToken {
  std::size_t document;
  std::uint32_t keyword;
  WordId word;
  bool is_first;  ///< False if another keyword of its topic has this token too.
};

/// By document. Counts have no order, and so no phrases.
std::vector<KeywordToken> keyword_tokens(std::span<const Keyword> keywords,
                                         const corpus::TrainingCorpus& loaded);

}  // namespace ldatrain::lda
