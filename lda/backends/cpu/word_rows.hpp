#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "lda/backends/cpu/frequent_counts.hpp"
#include "lda/model/state.hpp"
#include "lda/sampling/conditional.hpp"
#include "lda/sampling/team_counts.hpp"

namespace ldatrain::lda::cpu {

/// The non-zero n_wk of each word, by rising topic, in a form that can change and that vectors
/// can read: a row is followed by zero counts up to a whole block.
class WordRows {
 public:
  static constexpr std::uint32_t kBlock = kRowParts;

  struct View {
    const Topic* topics;
    const std::uint32_t* counts;
    std::uint32_t size;
  };

  /// Leaves each row room to spread over `spread` topics, if it has as many tokens.
  WordRows(const WordTopicCounts& counts, std::uint32_t spread, int threads = 1);

  View row(WordId word) const {
    const Extent& extent = extents_[word];
    return {&topics_[extent.start], &counts_[extent.start], extent.size};
  }

  /// A hint that row(word) is coming.
  void fetch_place(WordId word) const { __builtin_prefetch(&extents_[word]); }

  /// Moves one token of `word`. Threads may move tokens of different words at once.
  void move(WordId word, Topic from, Topic to);

  WordTopicCounts compact() const;
  /// The same, in the memory that `out` has.
  void compact(WordTopicCounts& out, int threads) const;

 protected:
  struct Extent {
    std::uint64_t start;
    std::uint32_t size;
  };

  std::vector<Extent> extents_;
  std::vector<Topic> topics_;
  std::vector<std::uint32_t> counts_;
};

/// Rows that follow the moves of a sweep. A move in a long row would shift many entries, so a
/// frequent word has a count for every topic too, from which its row is listed again.
class ChangingRows : public WordRows {
 public:
  ChangingRows(const WordTopicCounts& counts, std::uint32_t topics, int threads);

  /// Threads may apply moves of different words at once. Their order does not matter.
  void apply(std::span<const Move> moves);
  /// Makes row() show the moves.
  void refresh(int threads);

 private:
  std::uint32_t topic_count_;
  FrequentCounts frequent_;
};

}  // namespace ldatrain::lda::cpu
