#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include "corpus/text/languages.hpp"
#include "corpus/text/word_rules.hpp"

namespace ldatrain::corpus {

/// The languages that are each a tenth or more of `documents`, the main one first, judged by their
/// stop words and scripts. Empty if none is evident. `version` and `casing` are as in WordRules.
std::vector<const Language*> detect_languages(std::vector<std::string> documents,
                                              std::uint32_t version = kNewestRules,
                                              Casing casing = Casing::kAuto);

}  // namespace ldatrain::corpus
