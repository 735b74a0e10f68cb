#pragma once

#include <cstdint>
#include <vector>

#include "lda/base/ranges.hpp"
#include "lda/model/document_topics.hpp"
#include "lda/model/state.hpp"

namespace ldatrain::lda {

/// n_wk and n_dk, averaged over several samples of a chain. In a team, each member has the words
/// of all and its own documents.
class Average {
 public:
  /// `corpus` must outlive it. All members of a team construct theirs together.
  Average(const Corpus& corpus, std::uint32_t topics, int threads);

  /// Whether one more sample could take a sum past kMaxGroupTokens. Never before the first.
  bool is_full() const { return words_.samples >= most_samples_; }
  void add(const State& sample);

  const MeanCounts& words() const { return words_; }
  /// Needs a sample.
  std::vector<TopicAmount> amounts(std::size_t document) const;
  /// The number of amounts that all documents have together.
  std::uint64_t amount_count() const;
  /// The proportion of all tokens that the last sample moved in the mean n_wk. At first it is 1.
  double last_change() const { return last_change_; }

 private:
  /// The sums of some documents' n_dk, each document's in the order in which its topics came.
  struct Block {
    Range documents;
    std::vector<std::uint64_t> offsets;
    std::vector<Topic> topics;
    std::vector<std::uint32_t> sums;
  };

  void add_words(const WordTopicCounts& counts);
  void add_documents(std::span<const Topic> token_topics, Block& block) const;

  const Corpus* corpus_;
  std::uint32_t topics_;
  int threads_;
  std::uint64_t most_samples_;
  MeanCounts words_;
  std::vector<Block> blocks_;
  double last_change_ = 1;
};

}  // namespace ldatrain::lda
