#pragma once

#include <string>
#include <vector>

#include "corpus/vocabulary/split_text.hpp"

namespace ldatrain::corpus {

struct FurtherLanguages {
  std::vector<std::string> stopwords;
  std::vector<Removal> removals;  ///< One for each language.
  std::uint64_t own_tokens = 0;   ///< Those that this member has dropped.
};

/// Finds the languages whose stop words are still in the whole team's text, because they are rare
/// or come late. It turns into kDropped those stop words that are mostly in that language's
/// documents, so a few German texts do not take "war" from English ones. All members call it.
FurtherLanguages drop_further_stopwords(SplitText& text, const WordRules& rules, const Team& team,
                                        int threads);

}  // namespace ldatrain::corpus
