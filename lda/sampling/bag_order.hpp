#pragma once

#include <span>
#include <vector>

#include "lda/model/state.hpp"

namespace ldatrain::lda {

/// The order in which inference visits a document's words: first those that the model has in the
/// fewest topics, and among equals the highest number. They say most about the document, so the
/// first sweep has its topics by the time that it comes to the vaguer words.
class BagOrder {
 public:
  explicit BagOrder(const WordTopicCounts& counts);

  /// Puts `words` in that order. `room` is scratch memory, which the caller may reuse.
  void arrange(std::span<WordId> words, std::vector<WordId>& room) const;

 private:
  std::vector<WordId> place_of_;
  std::vector<WordId> word_at_;
};

}  // namespace ldatrain::lda
