#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "lda/backends/cpu/conditional.hpp"
#include "lda/backends/cpu/label_sweep.hpp"
#include "lda/backends/cpu/moves.hpp"
#include "lda/backends/cpu/sweeper.hpp"

namespace ldatrain::lda::cpu {

/// Sparse sweeps, for any number of topics.
class Finisher final : public Sweeper {
 public:
  /// `corpus` and `state.topics` must outlive it. In a team, `state` has the word counts of all.
  /// So must `labels`, which are null if the run has none.
  Finisher(const Corpus& corpus, State& state, std::uint32_t topics, Batching batching,
           std::uint64_t seed, int threads, const TrainingFeatures* labels = nullptr);

  void sweep(std::uint32_t iteration, const Priors& priors, AlphaRowsView alpha) override;
  void read_counts(WordTopicCounts& out) const override { rows_.compact(out, threads_); }

 private:
  void sweep_batch(const BatchTasks& tasks, Random random, const Priors& priors,
                   AlphaRowsView alpha);
  /// Sweeps the pieces that have labels, and returns the others.
  std::vector<Piece> sweep_labelled(std::span<const Piece> pieces, Random random,
                                    LabelSweeper& sweeper, MoveList& moves);

  const Corpus& corpus_;
  const TrainingFeatures* labels_;
  std::uint64_t seed_;
  int threads_;
  std::size_t used_words_;
  std::span<Topic> topics_;
  std::vector<std::uint64_t> topic_totals_;
  ChangingRows rows_;
  std::vector<BatchTasks> batches_;
  PendingMoves moves_;
};

}  // namespace ldatrain::lda::cpu
