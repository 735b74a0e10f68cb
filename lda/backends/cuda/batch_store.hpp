#pragma once

#include <functional>
#include <memory>
#include <vector>

#include "lda/backends/cuda/memory_plan.hpp"
#include "lda/backends/cuda/shard_store.hpp"
#include "lda/backends/cuda/sweeps.hpp"

namespace ldatrain::lda::cuda {

/// The tokens of a sweep on a GPU. Document d is in batch d mod the number of batches, and a shard
/// holds documents of one batch.
class BatchStore {
 public:
  /// Gets some documents on the device, and the number of the first. The others follow in steps of
  /// the number of batches.
  using Visit = std::function<void(const Documents& documents, std::size_t first)>;

  /// Plans the memory, and allocates none.
  BatchStore(const Corpus& corpus, std::size_t batches);
  BatchStore(const BatchStore&) = delete;
  BatchStore& operator=(const BatchStore&) = delete;

  std::uint64_t least_bytes() const { return sharder_.least_bytes(); }
  /// Cuts the shards for a budget of least_bytes() or more, and returns the bytes that it will use.
  std::uint64_t fit(std::uint64_t budget);
  void start(std::byte* memory, cudaStream_t stream, std::span<const Topic> topics);

  /// Fewer than were asked for, if the documents are fewer.
  std::size_t batches() const { return batches_.size(); }
  std::size_t largest_batch() const { return batches_.front().end; }
  bool is_resident() const { return cut_.is_resident; }

  /// Has `work` queue its kernels for each shard of a batch. It may change the topics.
  void for_each_shard(std::size_t batch, const Visit& work);
  /// Of each token, in the corpus's order.
  std::vector<Topic> topics() const;

 private:
  /// Documents are ranked by batch, and within one by number.
  std::size_t document_at(std::size_t rank) const;
  Documents view(std::size_t shard, std::byte* memory, ShardExtent* extent = nullptr) const;
  std::vector<ShardExtent> extents() const;

  const Corpus& corpus_;
  std::size_t step_;
  std::vector<Range> batches_;  ///< Of ranks, as are the shards.
  Sharder sharder_;
  Sharder::Cut cut_;
  std::vector<std::uint64_t> shard_tokens_;
  std::unique_ptr<ShardStore> store_;
};

}  // namespace ldatrain::lda::cuda
