#pragma once

#include <cstdint>
#include <functional>
#include <span>
#include <vector>

#include "lda/sampling/team_counts.hpp"

namespace ldatrain::lda::cpu {

/// n_wk of the frequent words, with an entry for every topic. Most moves are theirs, and this
/// matrix is small enough for the cache. A sweeper copies it into its own form after each batch.
class FrequentCounts {
 public:
  /// A word is frequent from `least_tokens` on. Rows are `stride` long.
  FrequentCounts(const WordTopicCounts& counts, std::uint64_t least_tokens, std::size_t stride,
                 int threads);

  /// Empty for a rare word.
  std::span<const std::uint32_t> row(WordId word) const {
    if (places_[word] == kRare) return {};
    return {&matrix_[places_[word] * stride_], stride_};
  }

  /// Applies the moves of frequent words, and gives the others to `apply_rare`. Threads may apply
  /// moves of different words at once.
  void apply(std::span<const Move> moves,
             const std::function<void(std::span<const Move>)>& apply_rare);

  /// Calls `visit` on runs of frequent words, which together are all.
  void for_each_run(int threads, const std::function<void(std::span<const WordId>)>& visit) const;

 private:
  static constexpr std::uint32_t kRare = ~0U;

  std::size_t stride_;
  std::vector<WordId> words_;
  std::vector<std::uint32_t> places_;  ///< [all words] In words_, or kRare.
  std::vector<std::uint32_t> matrix_;  ///< [words_][stride_]
};

}  // namespace ldatrain::lda::cpu
