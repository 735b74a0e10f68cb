#pragma once

#include <functional>
#include <span>
#include <string>
#include <vector>

#include "corpus/vocabulary/split_text.hpp"

namespace ldatrain::corpus {

/// The words that share a stem, under their most frequent spelling.
struct Term {
  std::string spelling;
  Usage usage;
};

/// Sums the `usage` of each member's `words` by stem, and returns the terms that `keep` accepts, by
/// falling count and then spelling. All members get the same; each asks `keep` about its own part
/// of the terms, so none holds all the rare ones.
std::vector<Term> agree_on_terms(const Lexicon& words, std::span<const Usage> usage,
                                 Stemmer& stemmer, const Team& team,
                                 const std::function<bool(const Usage&)>& keep);

/// For each of `words`, the first entry of `vocabulary` that has its stem, or kDropped.
std::vector<WordId> match_words(const Lexicon& words, std::span<const std::string> vocabulary,
                                Stemmer& stemmer);

}  // namespace ldatrain::corpus
