#pragma once

#include <string_view>
#include <vector>

#include "corpus/text/tokenizer.hpp"
#include "corpus/vocabulary/terms.hpp"
#include "lda/io/json.hpp"
#include "lda/model/study.hpp"

namespace ldatrain::lda {

/// Gives each word of a text the topic that most probably made it, in that document.
class TextColorer {
 public:
  /// `study` must outlive it.
  explicit TextColorer(const Study& study);

  /// [plain text, word, its topic, plain text, word, its topic, ..., plain text]
  Json color(std::size_t document, std::string_view text);

 private:
  /// Unset if the model has no count of the word.
  std::optional<Topic> likeliest_topic(WordId word) const;

  const Study& study_;
  corpus::Tokenizer tokenizer_;
  corpus::Stemmer stemmer_;
  corpus::WordMatcher matcher_;
  std::vector<std::uint64_t> totals_;
  std::vector<double> shares_;  ///< Of the current document.
};

}  // namespace ldatrain::lda
