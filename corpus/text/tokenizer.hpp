#pragma once

#include <unicode/brkiter.h>
#include <unicode/normalizer2.h>

#include <cstdint>
#include <memory>
#include <string>
#include <string_view>
#include <unordered_set>
#include <vector>

#include "corpus/text/word_rules.hpp"

namespace ldatrain::corpus {

/// Splits UTF-8 text into normalised words. Each thread needs its own.
///
/// ASCII characters other than letters, digits and inner apostrophes separate words, except in the
/// names of names.hpp. That keeps ASCII text away from ICU, whose rules for '.', ':' and '@' differ
/// between its versions. The items of a list of tokens are not split at all.
class Tokenizer {
 public:
  /// Longer runs are encoded data rather than words.
  static constexpr std::size_t kMaxWordBytes = 255;

  explicit Tokenizer(const WordRules& rules);

  /// The words of `text`, valid until the next call. Overwrites `text`, which they point into.
  /// If the rules have or seek phrases, an empty word stands where punctuation was.
  const std::vector<std::string_view>& split(std::string& text);

  struct Rewritten {
    std::size_t index;  ///< Among the words of split().
    std::size_t size;
    std::string_view source;  ///< In its text, or empty.
  };
  /// The words of the last split() that do not point into its text, in order.
  const std::vector<Rewritten>& rewritten() const { return rewritten_; }

  /// False for words that are too short or too long, or, by Unicode rules, have no letter.
  bool is_wanted(std::string_view word) const;

  /// `word` in NFKC, case-folded if `fold`, with typographic apostrophes made plain, and after the
  /// first rules with no optional marks. What is too long to be a word in any form stays as it is.
  std::string normalize(std::string_view word, bool fold) const;

 private:
  void split_prose(std::string& text);
  void split_piece(std::string_view piece, std::uint8_t classes);
  void split_around_names(std::string_view context, std::string_view piece);
  void split_at_signs(std::string_view piece);
  void split_ascii(std::string_view piece);
  void split_beyond_ascii(std::string_view piece);
  void split_unicode(std::string_view piece);
  std::string_view without_clitics(std::string_view word) const;
  void add_normalized(std::string_view word);
  void add_rewritten(std::string_view word, std::string_view source = {});
  void add_item(std::string_view item);

  TokenizerKind kind_;
  bool has_first_rules_;
  bool mends_gershayim_;
  bool is_turkish_;
  bool lowercase_;
  std::uint32_t min_length_;
  bool marks_gaps_;
  std::unordered_set<std::string> elisions_;         ///< Such as "l'".
  std::unordered_set<std::string> whole_stopwords_;  ///< Those that would lose a clitic: "it's".
  const icu::Normalizer2* compose_;
  const icu::Normalizer2* compose_and_fold_;
  std::unique_ptr<icu::BreakIterator> breaks_;
  std::vector<std::string_view> words_;
  std::vector<std::string> items_;
  std::string normalized_;  ///< Words that were rewritten, end to end.
  std::vector<Rewritten> rewritten_;
};

}  // namespace ldatrain::corpus
