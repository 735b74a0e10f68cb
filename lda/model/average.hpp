#pragma once

#include <cstdint>
#include <span>
#include <utility>
#include <vector>

#include "lda/base/ranges.hpp"
#include "lda/model/document_topics.hpp"
#include "lda/model/state.hpp"

namespace ldatrain::lda {

/// How far a count of one more sample is above the mean of the `samples` before it, times
/// `samples`. Summed over n_wk, it measures how much that sample moves the mean.
constexpr std::uint64_t excess_over_mean(std::uint32_t count, std::uint32_t sum,
                                         std::uint64_t samples) {
  return samples * count > sum ? (samples * count) - sum : 0;
}

/// n_wk and n_dk, averaged over several samples of a chain. In a team, each member has the words
/// of all and its own documents.
class Average {
 public:
  /// `corpus` must outlive it. All members of a team construct theirs together.
  Average(const Corpus& corpus, std::uint32_t topics, int threads);

  /// Whether one more sample could take a sum past kMaxGroupTokens. Never before the first.
  bool is_full() const { return words_.samples >= most_samples_; }
  void add(const State& sample) { add(sample.topics, sample.word_topic); }
  void add(std::span<const Topic> token_topics, const WordTopicCounts& word_topic);

  /// In place of add(), for a device that keeps the sums itself. `excess` is the sample's sum of
  /// excess_over_mean().
  void count_sample(std::uint64_t excess);
  /// Takes such a device's sums. `documents` are runs of rows, which together have a row for each.
  void set_sums(WordTopicCounts words, std::vector<WordTopicCounts> documents);

  const MeanCounts& words() const { return words_; }
  /// Gives those up. No sample may follow.
  MeanCounts release_words() { return {std::exchange(words_.sums, {}), words_.samples}; }
  /// By rising topic. Needs a sample.
  std::vector<TopicAmount> amounts(std::size_t document) const;
  /// Frees some sums of the documents before this one, whose amounts() are not needed again.
  void forget_before(std::size_t document);
  /// The number of amounts that all documents have together.
  std::uint64_t amount_count() const;
  /// The proportion of all tokens that the last sample moved in the mean n_wk. At first it is 1.
  double last_change() const { return last_change_; }

 private:
  /// The sums of some documents' n_dk. A row's topics are in no order.
  struct Block {
    Range documents;
    WordTopicCounts sums;
  };

  /// Returns the sum of excess_over_mean().
  std::uint64_t add_words(const WordTopicCounts& counts);
  /// Sets `next` to the block's sums with this sample.
  void add_documents(std::span<const Topic> token_topics, const Block& block,
                     WordTopicCounts& next) const;

  const Corpus* corpus_;
  std::uint32_t topics_;
  int threads_;
  std::uint64_t tokens_;  ///< Of the whole team.
  std::uint64_t most_samples_;
  MeanCounts words_;
  std::vector<Block> blocks_;
  double last_change_ = 1;
};

}  // namespace ldatrain::lda
