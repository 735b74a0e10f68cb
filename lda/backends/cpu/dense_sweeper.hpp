#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "alias/cpu/large_array.hpp"
#include "lda/backends/cpu/dense_sweep.hpp"
#include "lda/backends/cpu/frequent_counts.hpp"
#include "lda/backends/cpu/moves.hpp"
#include "lda/backends/cpu/sweeper.hpp"
#include "lda/sampling/dense.hpp"

namespace ldatrain::lda::cpu {

/// Dense sweeps, for at most kMostDenseTopics.
class DenseSweeper final : public Sweeper {
 public:
  /// `corpus` and `state.topics` must outlive it. In a team, `state` has the word counts of all.
  DenseSweeper(const Corpus& corpus, State& state, std::uint32_t topics, Batching batching,
               std::uint64_t seed, int threads);

  void sweep(std::uint32_t iteration, const Priors& priors, AlphaRowsView alpha) override;
  void read_counts(WordTopicCounts& out) const override;

 private:
  /// A rare word's rounded counts are exact, so it needs no others.
  void apply_rare(std::span<const Move> moves);
  void round_frequent_counts();

  const Corpus& corpus_;
  std::uint32_t topics_;
  std::uint64_t seed_;
  int threads_;
  std::size_t used_words_;
  std::span<Topic> token_topics_;
  alias::cpu::LargeArray<RoundedCount> rounded_;  ///< [words][dense_stride(topics)]
  FrequentCounts frequent_;
  KeptCounts kept_;
  std::vector<BatchTasks> batches_;
  std::vector<std::uint64_t> topic_totals_;
  PendingMoves moves_;
};

/// n_wk of this process's tokens and of `anchors`, counted in a matrix. That needs less memory than
/// sorting the tokens by word does.
WordTopicCounts count_in_matrix(const Corpus& corpus, std::span<const Topic> token_topics,
                                std::span<const Anchor> anchors, std::uint32_t topics, int threads);

}  // namespace ldatrain::lda::cpu
