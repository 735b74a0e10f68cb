#pragma once

#include <cstdint>
#include <span>

#include "alias/cuda/batch_layout.hpp"
#include "lda/backends/cuda/token_shard.hpp"
#include "lda/backends/cuda/word_counts.hpp"
#include "lda/sampling/pass_tables.hpp"

/// The kernels of a two-pass iteration, in their order. Each call only queues work on the stream.
namespace ldatrain::lda::cuda {

/// What all shards share, on the device.
struct PassMemory {
  WordCounts before;  ///< n_wk as the last document pass left it.
  WordCounts after;   ///< n_wk after the word pass. Between iterations it is zero.
  std::span<std::uint64_t> topic_totals;

  // One batch of alias tables: the words', then that of r(k), then that of alpha.
  std::span<std::uint64_t> table_offsets;
  std::span<std::uint32_t> table_sizes;
  std::span<float> weights;
  std::span<alias::Row> rows;
  std::span<Topic> labels;  ///< Of the words' rows.

  float* inverse_mass;  ///< Within `weights`, as is the next.
  float* alpha;
  float* boost;
  float* smoothing_mass;
  std::span<Topic> smoothing_pool;
  std::span<Topic> alpha_pool;
};

struct Pass : PassMemory, PassConstants {};  // NOLINT(misc-multiple-inheritance)

LDATRAIN_HOST_DEVICE inline PoolView view_of(std::span<const Topic> pool) {
  return {pool.data(), static_cast<std::uint32_t>(pool.size() - 1)};
}

/// r(k), the boosts and the smoothing mass. Clears the topic totals.
void prepare_pass(const Pass& pass, cudaStream_t stream);

/// Accepts the documents' proposals against `before`, and counts into `after`.
void accept_by_word(const Pass& pass, const TokenShard& shard, cudaStream_t stream);

/// The weights and labels of the words' tables, from `after`. Clears both counts.
void list_word_weights(const Pass& pass, cudaStream_t stream);

/// The two pools, once the batch is built.
void fill_pools(const Pass& pass, cudaStream_t stream);

/// Each token's proposals from its word's table.
void propose_by_word(const Pass& pass, const TokenShard& shard, alias::Sampler sampler,
                     cudaStream_t stream);

/// Accepts the words' proposals, and makes the documents' own.
void accept_by_document(const Pass& pass, const TokenShard& shard, cudaStream_t stream);

/// Counts into `before` and the topic totals.
void count_by_word(const PassMemory& memory, const TokenShard& shard, cudaStream_t stream);

/// Adds every n_dk to the histogram. It is no part of an iteration.
void add_document_counts(const TokenShard& shard, std::uint32_t topics, CountHistogram histogram,
                         cudaStream_t stream);

}  // namespace ldatrain::lda::cuda
