#pragma once

#include <cstddef>
#include <string>
#include <string_view>

#include "corpus/noise/noise_tally.hpp"
#include "corpus/text/word_rules.hpp"

/// What is done to a document before it is split into words.
namespace ldatrain::corpus {

/// Up to `bytes` of whole characters from the start of `text`.
std::string_view text_start(std::string_view text, std::size_t bytes);

/// Whether `rules` drop noise. Text that is already split into words has none but by intent.
bool drops_noise(const WordRules& rules);

/// Drops the markup and the noise that `rules` drop, and rejoins words that are broken at line
/// ends. A list of tokens stays as it is. Valid UTF-8 stays valid.
void clean_text(std::string& text, const WordRules& rules, NoiseTally* tally = nullptr);

/// The start of what clean_text() gives, up to `bytes`, without cleaning all of a long text.
/// The white space that markup leaves is shortened.
std::string clean_start(std::string_view text, std::size_t bytes, const WordRules& rules);

/// `rules` for text that is already clean. A second cleaning would take "&lt;p&gt;" for a tag.
WordRules for_clean_text(WordRules rules);

}  // namespace ldatrain::corpus
