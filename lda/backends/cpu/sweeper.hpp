#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "lda/model/state.hpp"
#include "lda/sampling/alpha_rows.hpp"
#include "lda/sampling/batching.hpp"

namespace ldatrain::lda::cpu {

/// The pieces of one batch, in runs that are each worth a thread's while.
struct BatchTasks {
  std::vector<Piece> pieces;
  std::vector<std::size_t> starts = {0};

  std::size_t size() const { return starts.size() - 1; }
  std::span<const Piece> operator[](std::size_t task) const {
    return std::span(pieces).subspan(starts[task], starts[task + 1] - starts[task]);
  }
};

/// Each task but the last of a batch has a multiple of `together` pieces.
std::vector<BatchTasks> plan_batches(const Corpus& corpus, Batching batching, std::size_t together,
                                     int threads);

/// One kind of sweep. It keeps the word counts, and changes the tokens' topics where it found them.
class Sweeper {
 public:
  Sweeper() = default;
  Sweeper(const Sweeper&) = delete;
  Sweeper& operator=(const Sweeper&) = delete;
  virtual ~Sweeper() = default;

  virtual void sweep(std::uint32_t iteration, const Priors& priors, AlphaRowsView alpha) = 0;
  /// Sets `out` to n_wk of the whole team, with the anchors.
  virtual void read_counts(WordTopicCounts& out) const = 0;
};

}  // namespace ldatrain::lda::cpu
