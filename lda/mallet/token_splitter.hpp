#pragma once

#include <string>
#include <string_view>
#include <unordered_map>
#include <unordered_set>
#include <vector>

#include "lda/mallet/instances.hpp"

namespace ldatrain::mallet {

/// The steps of a Pipe that work on text. One thread may use it.
class TokenSplitter {
 public:
  /// `pipe` must outlive it. Throws InputError if one of its patterns is not valid.
  explicit TokenSplitter(const Pipe& pipe);

  /// All tokens, with those that is_dropped(). They are in `text`, which it changes, and are valid
  /// until the next call.
  const std::vector<std::string_view>& split(std::string& text);
  bool is_dropped(std::string_view token);

 private:
  struct Rule {
    std::vector<std::string> words;
    std::string replacement;
  };
  /// By their first word, in the order in which they were given.
  using Rules = std::unordered_map<std::string, std::vector<Rule>>;

  static Rules parse_rules(const std::vector<std::string>& lines, bool deletes);
  static void apply(const Rules& rules, std::vector<std::string_view>& words);
  void replace_phrases(std::string& text);
  static void split_bulk(std::string& text);

  const Pipe& pipe_;
  JavaPattern tokens_pattern_;
  JavaPattern rule_words_pattern_;
  std::vector<JavaPattern> stop_patterns_;
  std::unordered_set<std::string> stopwords_;
  Rules replacements_;
  Rules deletions_;
  std::vector<std::string_view> tokens_;
};

}  // namespace ldatrain::mallet
