#pragma once

#include <cstdint>
#include <span>

#include "lda/backends/cuda/sweeps.hpp"
#include "lda/sampling/dense.hpp"

/// The kernels of a dense sweep. Each call only queues work on the stream.
namespace ldatrain::lda::cuda {

/// The arrays by topic are padded with zeros to dense_stride(topics). Moves are counted modulo the
/// range of their type.
struct DenseTables {
  std::uint32_t topics;
  float beta;
  std::span<std::uint32_t> frozen;   ///< [words][topics] n_wk, as the batch found it
  std::span<RoundedCount> rounded;   ///< The same counts.
  std::span<std::uint32_t> moves;    ///< What the batch has changed in it so far.
  std::span<std::uint8_t> is_stale;  ///< [words] Whether a row has any moves.
  std::span<std::uint64_t> topic_totals;
  std::span<float> alpha;
  std::span<float> inverse_mass;
  /// [pieces][topics] The coefficients of the pieces that go on in the next launch.
  std::span<std::uint32_t> kept;
  Outbox outbox;  ///< If it has room, it gets each Move.
  AlphaRowsView alpha_rows = {};
};

/// Sets `rounded` from the frozen counts.
void round_dense(const DenseTables& tables, cudaStream_t stream);

/// Adds the moves to the frozen counts and to the totals.
void freeze_dense(const DenseTables& tables, cudaStream_t stream);

/// Computes r(k) from the totals.
void prepare_dense(const DenseTables& tables, float beta_sum, cudaStream_t stream);

/// Notes the moves of a message from another GPU or rank.
void add_dense_moves(std::span<const std::uint32_t> message, const DenseTables& tables,
                     cudaStream_t stream);

void sweep_dense(const DenseTables& tables, const BatchPart& part, Random random,
                 cudaStream_t stream);

/// Adds every n_dk to the histogram. There are at most kMostDenseTopics topics.
void add_dense_documents(const Documents& documents, std::uint32_t topics, CountHistogram histogram,
                         cudaStream_t stream);

}  // namespace ldatrain::lda::cuda
