#pragma once

#include <span>
#include <string>

#include "corpus/text/word_rules.hpp"

/// Settles what WordRules leave to the corpus: the stop words, the stemmer and the casing.
namespace ldatrain::corpus {

/// Whether settle_rules() has anything to do.
bool needs_sample(const WordRules& rules);

/// `documents` are the corpus's first, not cleaned. A long one may be cut after 256 KiB or more.
/// It logs what it finds.
WordRules settle_rules(WordRules rules, std::span<const std::string> documents);

/// For a corpus of counts, whose rules serve only for text that the model reads later.
WordRules settle_rules_for_counts(WordRules rules);

}  // namespace ldatrain::corpus
