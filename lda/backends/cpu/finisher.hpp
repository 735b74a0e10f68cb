#pragma once

#include <cstdint>
#include <vector>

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
  struct Move {
    WordId word;
    Topic from;
    Topic to;
  };
  struct alignas(64) Moves {
    std::vector<Move> list;
  };

  void sweep_batch(std::size_t batch, std::uint32_t iteration, const Priors& priors);
  static void file_move(Move move, std::vector<Moves>& moves);
  /// Adds the moves of the other members of the team.
  void share_moves();
  void apply_moves();

  const Corpus& corpus_;
  std::uint64_t seed_;
  int threads_;
  std::size_t used_words_;
  std::vector<Topic> topics_;
  std::vector<std::uint64_t> topic_totals_;
  WordRows rows_;
  std::vector<std::vector<Moves>> moves_;  ///< [thread that made them][task that applies them]
};

}  // namespace ldatrain::lda::cpu
