#pragma once

#include <array>
#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

namespace ldatrain::corpus {

enum class TokenizerKind : std::uint8_t { kUnicode, kWhitespace };
inline constexpr std::array<std::string_view, 2> kTokenizerNames = {"unicode", "whitespace"};

/// How capitals are folded. Turkish and Azerbaijani pair I with ı, and İ with i.
enum class Casing : std::uint8_t { kAuto, kStandard, kTurkish };
inline constexpr std::array<std::string_view, 3> kCasingNames = {"auto", "standard", "turkish"};

/// The rules of ldatrain 0.1.0, and the newest ones. docs/guides/words.md says how they differ.
inline constexpr std::uint32_t kFirstRules = 1;
/// From these on, text is cleaned, exports are cut into their documents, and mail is decoded.
inline constexpr std::uint32_t kCleaningRules = 3;
inline constexpr std::uint32_t kNewestRules = 3;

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

  std::uint32_t version = kNewestRules;  ///< kFirstRules ignores the fields below.
  bool detect_markup = true;             ///< Even without `strip`, drop what is evidently HTML.
  Casing casing = Casing::kAuto;         ///< load() replaces kAuto; elsewhere it is kStandard.

  // These need kCleaningRules, but for `drop`.
  bool clean = true;  ///< Drop addresses, encoded data, mail headers, quoted replies and the like.
  std::vector<std::string> drop = {};        ///< Regular expressions whose matches are dropped.
  std::vector<std::uint64_t> passages = {};  ///< The shingles of repeated passages, rising.
  // Two more requests to load(), which clears them.
  bool find_passages = true;
  bool find_languages = false;  ///< Beyond those of the first documents.

  bool operator==(const WordRules&) const = default;
};

}  // namespace ldatrain::corpus
