#pragma once

#include <cstdint>
#include <span>

#include "lda/backends/cuda/sweeps.hpp"
#include "lda/sampling/dense.hpp"

/// The kernels of a dense sweep. Each call only queues work on the stream.
namespace ldatrain::lda::cuda {

/// The arrays by topic are padded with zeros to dense_stride(topics).
struct DenseTables {
  std::uint32_t topics;
  float beta;
  std::span<std::uint32_t> frozen;   ///< [words][topics] n_wk, as the batch found it
  std::span<std::uint32_t> live;     ///< The same, with the batch's moves so far.
  std::span<std::uint8_t> is_stale;  ///< [words] Whether the two differ.
  std::span<std::uint64_t> topic_totals;
  std::span<float> alpha;
  std::span<float> inverse_mass;
};

/// Freezes the live counts, and computes r(k).
void start_dense_batch(const DenseTables& tables, float beta_sum, cudaStream_t stream);

/// Sweeps the documents numbered `first`, `first` + kDenseBatches, ...
void sweep_dense(const DenseTables& tables, const Documents& documents, std::uint64_t first,
                 Random random, cudaStream_t stream);

}  // namespace ldatrain::lda::cuda
