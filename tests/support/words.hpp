#pragma once

#include <string>
#include <string_view>

#include "corpus/text/cleaning.hpp"
#include "corpus/text/tokenizer.hpp"

namespace ldatrain::testing {

/// The words of a document, stop words included, with spaces between them.
inline std::string spaced_words(std::string text, const corpus::WordRules& rules = {}) {
  corpus::clean_text(text, rules);
  corpus::Tokenizer tokenizer(rules);
  std::string words;
  for (const std::string_view word : tokenizer.split(text)) {
    if (tokenizer.is_wanted(word)) (words += words.empty() ? "" : " ") += word;
  }
  return words;
}

inline corpus::WordRules first_rules() {
  corpus::WordRules rules;
  rules.version = corpus::kFirstRules;
  return rules;
}

}  // namespace ldatrain::testing
