#pragma once

#include <atomic>
#include <cstdint>
#include <span>

#include "lda/backends/cpu/moves.hpp"
#include "lda/sampling/dense.hpp"

namespace ldatrain::lda::cpu {

/// One batch of a dense sweep, which all threads share.
struct DenseBatch {
  const Corpus& corpus;
  std::span<Topic> token_topics;
  std::uint32_t topics;
  const std::uint32_t* word_topic;  ///< [words][dense_stride(topics)]
  const float* alpha;               ///< Padded with zeros as a row is, and so is the next.
  const float* inverse_mass;
  float beta;
  Random random;
  std::size_t first_document;  ///< The others follow in steps of kDenseBatches.
  std::size_t documents_per_task;
  alignas(64) std::atomic<std::size_t> next_task = 0;
};

/// Sweeps documents of the batch until none is left.
void sweep_dense(DenseBatch& batch, PendingMoves& moves, std::size_t thread);

}  // namespace ldatrain::lda::cpu
