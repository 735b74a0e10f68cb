#pragma once

#include <cstdint>
#include <string_view>
#include <vector>

#include "corpus/text/word_rules.hpp"

namespace ldatrain::corpus {

/// How many passages of about `wanted` words a text of `words` makes; at least 1.
std::size_t passage_count(std::size_t words, std::uint32_t wanted);

/// Cuts prose into passages of about `wanted` words each, which end to end are `text`. A cut goes
/// between two words, at the end of a paragraph or sentence if one is near.
std::vector<std::string_view> cut_prose(std::string_view text, std::uint32_t wanted,
                                        TokenizerKind tokenizer = TokenizerKind::kUnicode);

}  // namespace ldatrain::corpus
