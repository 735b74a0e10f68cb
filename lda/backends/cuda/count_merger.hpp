#pragma once

#include <optional>
#include <span>
#include <vector>

#include "lda/backends/cuda/job.hpp"
#include "lda/backends/cuda/primitives/nccl.hpp"
#include "lda/backends/cuda/word_counts.hpp"

namespace ldatrain::lda::cuda {

/// The lists through which counts leave and reach one GPU. One that works alone has only anchors.
struct Mailbox {
  std::span<CountEntry> anchors;
  std::span<CountEntry> outgoing;
  std::span<CountEntry> incoming;
  std::uint64_t* listed;

  static Mailbox take(Arena& arena, const Job& job, std::size_t part);
};

/// What one GPU has counted of its own tokens.
struct PartialCounts {
  int gpu;
  cudaStream_t stream;
  WordCounts word_topic;
  std::span<const std::uint64_t> offsets;  ///< The host's copy of those in `word_topic`.
  std::span<std::uint64_t> topic_totals;   ///< Empty if they are not counted.
  Mailbox mailbox;
};

/// Gives each GPU the counts of all tokens, in this process and in its team, and of the anchors.
/// Hashed tables cannot be added slot by slot, so the non-zero counts travel as lists.
class CountMerger {
 public:
  CountMerger(const Job& job, std::span<const int> gpus);

  /// Takes the job's parts in order. Only in a team does it wait.
  void merge(std::span<const PartialCounts> parts) const;

 private:
  void merge_gpus(std::span<const PartialCounts> parts) const;
  void merge_team(std::span<const PartialCounts> parts) const;

  const Job& job_;
  std::optional<Nccl> nccl_;
};

}  // namespace ldatrain::lda::cuda
