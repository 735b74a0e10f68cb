#pragma once

#include <array>
#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

namespace ldatrain::corpus {

enum class TokenizerKind : std::uint8_t { kUnicode, kWhitespace };
inline constexpr std::array<std::string_view, 2> kTokenizerNames = {"unicode", "whitespace"};

/// How text becomes words. A model keeps these, so that new text is read the same way.
struct WordRules {
  TokenizerKind tokenizer = TokenizerKind::kUnicode;
  bool lowercase = true;
  std::uint32_t min_length = 2;        ///< In characters. A single ideograph is always long enough.
  std::vector<std::string> stopwords;  ///< One that ends in an apostrophe is an elided prefix.
  bool strip = false;                  ///< Drop URLs, e-mail addresses and markup.
  std::string stem = {};  ///< A stemmer's language code; "auto" until load(); empty for none.
  std::vector<std::string> phrases = {};  ///< Pairs to join, each as "first second", stemmed.

  // Requests to load(), which adds what it finds to the fields above and clears these.
  bool detect_stopwords = false;
  bool find_phrases = false;

  bool operator==(const WordRules&) const = default;
};

}  // namespace ldatrain::corpus
