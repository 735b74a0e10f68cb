#pragma once

#include <optional>
#include <span>
#include <string>
#include <vector>

#include "corpus/base/documents.hpp"
#include "corpus/text/word_rules.hpp"

namespace ldatrain::corpus {

/// The entry of `vocabulary` that each of `words`, as a person typed it, stands for under `rules`.
/// Any form of a stemmed word finds it, and a phrase may be typed with spaces.
std::vector<std::optional<WordId>> find_words(std::span<const std::string> words,
                                              const WordRules& rules,
                                              const std::vector<std::string>& vocabulary);

}  // namespace ldatrain::corpus
