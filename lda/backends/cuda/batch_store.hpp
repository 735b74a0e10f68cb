#pragma once

#include <functional>
#include <memory>
#include <vector>

#include "lda/backends/cuda/memory_plan.hpp"
#include "lda/backends/cuda/shard_store.hpp"
#include "lda/backends/cuda/sweeps.hpp"

namespace ldatrain::lda::cuda {

/// The most tokens that one of `batches` batches has among these documents.
std::uint64_t most_batch_tokens(const Corpus& corpus, Range documents, std::size_t batches);

/// The tokens of one GPU's documents in a sweep. Document d is in batch d mod the number of
/// batches, and a shard holds documents of one batch.
class BatchStore {
 public:
  /// Plans the memory, and allocates none.
  BatchStore(const Corpus& corpus, Range documents, std::size_t batches);
  BatchStore(const BatchStore&) = delete;
  BatchStore& operator=(const BatchStore&) = delete;

  std::uint64_t least_bytes() const { return sharder_.least_bytes(); }
  /// Cuts the shards for a budget of least_bytes() or more, and returns the bytes that it will use.
  std::uint64_t fit(std::uint64_t budget);
  /// `topics` is of the whole corpus. `workers` take the documents of a shard in turn.
  void start(std::byte* memory, cudaStream_t stream, std::span<const Topic> topics,
             std::size_t workers);

  /// Fewer than were asked for, if the corpus has fewer documents.
  std::size_t batches() const { return batches_.size(); }
  /// In documents.
  std::size_t largest_batch() const { return alias::divide_up(batches_.back().end, step_); }
  bool is_resident() const { return cut_.is_resident; }

  /// Has `work` queue its kernels for each shard of a batch. If `changes`, they write the topics.
  void for_each_shard(std::size_t batch, bool changes,
                      const std::function<void(const BatchPart&)>& work);
  /// Waits, and writes the topics of its documents to their places in the corpus's order.
  void read_topics(std::span<Topic> all) const;

 private:
  /// Documents are ranked by batch, and within one by number.
  std::size_t document_at(std::size_t rank) const;
  Documents view(std::size_t shard, std::byte* memory, ShardExtent* extent = nullptr) const;
  std::vector<ShardExtent> extents() const;

  const Corpus& corpus_;
  std::size_t first_document_;
  std::size_t step_;
  std::vector<Range> batches_;  ///< Of ranks, as are the shards.
  Sharder sharder_;
  Sharder::Cut cut_;
  std::vector<std::uint64_t> shard_tokens_;
  std::vector<std::uint64_t> most_tokens_;  ///< Of one worker, in each shard.
  std::unique_ptr<ShardStore> store_;
};

}  // namespace ldatrain::lda::cuda
