#pragma once

#include <cstdint>
#include <filesystem>
#include <string>
#include <vector>

#include "corpus/text/word_rules.hpp"

namespace ldatrain::corpus {

/// English function words, contractions and other words that say nothing of a subject.
std::vector<std::string> english_stopwords();

/// Words separated by spaces, commas or line ends. '#' starts a comment, but after the first rules
/// not in a name such as c#.
std::vector<std::string> read_stopwords(const std::filesystem::path& path,
                                        std::uint32_t version = kNewestRules);

/// Normalises and sorts the stop words, so that equal lists give equal models.
/// A word with an I keeps its capitals until the casing is settled.
void tidy_stopwords(WordRules& rules);

/// One word a line, each once. Spaces inside a word become '_'.
std::vector<std::string> read_vocabulary(const std::filesystem::path& path);

}  // namespace ldatrain::corpus
