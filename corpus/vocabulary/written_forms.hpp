#pragma once

#include <map>
#include <span>
#include <string>

#include "corpus/vocabulary/split_text.hpp"

namespace ldatrain::corpus {

/// The words of `vocabulary` that the team's text mostly writes in another way, such as "nasa" and
/// "fussball", with that form. A phrase has those of its words. All members call it together.
std::map<std::string, std::string> written_forms(const SplitText& text,
                                                 std::span<const std::string> vocabulary,
                                                 const WordRules& rules, const Team& team);

}  // namespace ldatrain::corpus
