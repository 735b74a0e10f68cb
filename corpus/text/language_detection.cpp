#include "corpus/text/language_detection.hpp"

#include <unicode/uscript.h>

#include <algorithm>
#include <bit>
#include <cstdint>
#include <utility>

#include "corpus/base/strings.hpp"
#include "corpus/text/lexicon.hpp"
#include "corpus/text/tokenizer.hpp"

namespace ldatrain::corpus {
namespace {

using LanguageSet = std::uint64_t;  ///< A bit for each of languages(); English is the first.

/// How many of a document's tokens are evidence of each language.
struct Evidence {
  std::uint64_t tokens = 0;
  std::vector<std::uint64_t> hits = std::vector<std::uint64_t>(languages().size());

  /// Related languages share words, so coming close to the best is enough.
  bool fits(std::size_t language) const {
    return hits[language] >= (language == 0 ? 1U : 2U) &&
           hits[language] * 4 >= std::ranges::max(hits) * 3 &&
           (language == 0 || hits[language] > hits[0]);
  }
};

class Witness {
 public:
  explicit Witness(const WordRules& rules) : tokenizer_(rules) {
    for (std::size_t language = 0; language < languages().size(); ++language) {
      if (rules.version == kFirstRules && languages()[language].code == "az") continue;
      if (rules.version < kCleaningRules && languages()[language].code == "th") continue;
      for (const std::string& word : stopwords_of(languages()[language])) {
        // Single letters are also initials and symbols.
        if (word.size() > 1)
          entry(tokenizer_.normalize(word, /*fold=*/true)).languages |= LanguageSet{1} << language;
      }
    }
  }

  Evidence examine(std::string& document) {
    Evidence evidence;
    for (const std::string_view word : tokenizer_.split(document)) {
      ++evidence.tokens;
      Entry& known = entry(word);
      const bool is_news = !std::exchange(known.met, true) && (known.languages & 1) == 0;
      for (LanguageSet rest = known.languages; rest != 0; rest &= rest - 1) {
        evidence.hits[std::countr_zero(rest)] += known.weight;
        distinct_[std::countr_zero(rest)] += is_news ? 1 : 0;
      }
    }
    return evidence;
  }

  /// How many different words of the language were met that English does not have too.
  std::uint64_t distinct(std::size_t language) const { return distinct_[language]; }

 private:
  struct Entry {
    LanguageSet languages = 0;
    std::uint8_t weight = 1;
    bool met = false;
  };

  static Entry by_script(std::string_view word) {
    if (word.empty() || is_ascii(word.front())) return {};
    std::size_t at = 0;
    UErrorCode status = U_ZERO_ERROR;
    const UScriptCode script = uscript_getScript(next_code_point(word, at), &status);
    const auto only = [](std::string_view code) {
      return LanguageSet{1} << (find_language(code) - languages().data());
    };
    // Japanese has Chinese characters too, so its own must outweigh them.
    if (script == USCRIPT_HIRAGANA || script == USCRIPT_KATAKANA) return {only("ja"), 4};
    if (script == USCRIPT_HANGUL) return {only("ko")};
    return {script == USCRIPT_HAN ? only("zh") : 0};
  }

  Entry& entry(std::string_view word) {
    const auto [number, is_new] = words_.intern(word);
    if (is_new) entries_.push_back(by_script(word));
    return entries_[number];
  }

  Tokenizer tokenizer_;
  Lexicon words_;
  std::vector<Entry> entries_;
  std::vector<std::uint64_t> distinct_ = std::vector<std::uint64_t>(languages().size());
};

}  // namespace

// The language with the most hits takes the documents that it fits; the rest go to the next.
std::vector<const Language*> detect_languages(std::vector<std::string> documents,
                                              std::uint32_t version, Casing casing) {
  WordRules rules;
  rules.version = version;
  rules.casing = casing;
  Witness witness(rules);
  std::vector<Evidence> unexplained;
  std::uint64_t all_tokens = 0;
  for (std::string& document : documents) {
    unexplained.push_back(witness.examine(document));
    all_tokens += unexplained.back().tokens;
  }
  std::vector<const Language*> found;
  while (true) {
    std::vector<std::uint64_t> hits(languages().size());
    std::vector<std::uint64_t> tokens(languages().size());
    for (const Evidence& evidence : unexplained) {
      for (std::size_t language = 0; language < hits.size(); ++language) {
        if (!evidence.fits(language)) continue;
        hits[language] += evidence.hits[language];
        tokens[language] += evidence.tokens;
      }
    }
    const auto best = static_cast<std::size_t>(std::ranges::max_element(hits) - hits.begin());
    if (hits[best] == 0) return found;
    const bool is_evident =
        hits[best] * 12 >= tokens[best] && (best == 0 || witness.distinct(best) >= 3);
    if (is_evident && tokens[best] * 10 >= all_tokens) found.push_back(&languages()[best]);
    std::erase_if(unexplained, [&](const Evidence& evidence) { return evidence.fits(best); });
  }
}

}  // namespace ldatrain::corpus
