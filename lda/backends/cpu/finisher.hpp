#pragma once

#include <cstdint>
#include <vector>

#include "lda/backends/cpu/moves.hpp"
#include "lda/backends/cpu/word_rows.hpp"

namespace ldatrain::lda::cpu {

/// The finishing sweeps. Within a batch the word counts are frozen, so its documents can be swept
/// in any order.
class Finisher {
 public:
  /// `corpus` must outlive the finisher. In a team, `state` has the word counts of all.
  Finisher(const Corpus& corpus, State state, std::uint32_t topics, std::uint64_t seed,
           int threads);

  void sweep(std::uint32_t iteration, const Priors& priors);
  std::span<const Topic> topics() const { return topics_; }
  State state() const { return {topics_, rows_.compact()}; }

 private:
  void sweep_batch(std::size_t batch, std::uint32_t iteration, const Priors& priors);
  void apply(std::span<const Move> moves);

  const Corpus& corpus_;
  std::uint64_t seed_;
  int threads_;
  std::size_t used_words_;
  std::vector<Topic> topics_;
  std::vector<std::uint64_t> topic_totals_;
  WordRows rows_;
  PendingMoves moves_;
};

}  // namespace ldatrain::lda::cpu
