#pragma once

#include <memory>
#include <vector>

#include "lda/backends/cuda/job.hpp"
#include "lda/backends/cuda/memory_plan.hpp"
#include "lda/backends/cuda/shard_store.hpp"
#include "lda/backends/cuda/sweeps.hpp"

namespace ldatrain::lda::cuda {

/// The finishing sweeps. A shard here holds documents of one batch, in the order of their tokens.
class Finisher {
 public:
  /// Plans the memory, and allocates none.
  explicit Finisher(const Job& job);

  std::uint64_t least_bytes() const { return table_bytes(1) + sharder_.least_bytes(); }
  /// Cuts the shards for a budget of least_bytes() or more, and returns the bytes that it will use.
  std::uint64_t fit(std::uint64_t budget);

  void start(std::byte* memory, cudaStream_t stream, std::span<const Topic> topics);
  void sweep(std::uint32_t iteration, const Priors& priors);

  std::vector<Topic> topics() const;
  WordTopicCounts word_topic() const;
  /// After a sweep.
  Histograms histograms() const;

 private:
  struct Tables {
    Sweep sweep;
    Tallies tallies;
    std::span<std::uint64_t> count_offsets;
    std::span<float> prior_weights;
    std::span<std::uint64_t> prior_offsets;  ///< Of a batch of one table.
    std::span<std::byte> build_scratch;
    std::span<Anchor> anchors;
  };

  Tables lay_out(Arena& arena, std::uint32_t workers) const;
  std::uint64_t table_bytes(std::uint32_t workers) const;
  /// Documents are ranked by batch, and within one by number.
  std::size_t document_at(std::size_t rank) const;
  Documents view(std::size_t shard, std::byte* memory, ShardExtent* extent = nullptr) const;
  std::vector<ShardExtent> extents() const;

  const Job& job_;
  std::vector<Range> batches_;  ///< Of ranks, as are the shards.
  std::vector<std::uint64_t> count_offsets_;
  std::vector<std::uint64_t> row_offsets_;
  Sharder sharder_;
  Sharder::Cut cut_;
  std::vector<std::uint64_t> shard_tokens_;
  std::uint32_t workers_ = 1;

  cudaStream_t stream_ = nullptr;
  Tables tables_{};
  DeviceAlpha alpha_;
  std::unique_ptr<ShardStore> store_;
};

}  // namespace ldatrain::lda::cuda
