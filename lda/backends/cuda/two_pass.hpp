#pragma once

#include <memory>
#include <vector>

#include "lda/backends/cuda/count_merger.hpp"
#include "lda/backends/cuda/memory_plan.hpp"
#include "lda/backends/cuda/passes.hpp"

namespace ldatrain::lda::cuda {

/// One GPU's part of the two-pass iterations. The counts and tables of the whole vocabulary stay on
/// the device, and each shard of tokens is visited twice an iteration.
class TwoPassSampler {
 public:
  /// Plans the memory, and allocates none.
  explicit TwoPassSampler(const Job& job, std::size_t part = 0, int gpu = 0);

  std::uint64_t least_bytes() const { return table_bytes_ + sharder_.least_bytes(); }
  /// Cuts the shards for a budget of least_bytes() or more, and returns the bytes that it will use.
  std::uint64_t fit(std::uint64_t budget);
  /// Such as "5 MB of tables and 20 MB of tokens".
  std::string describe() const;

  // Each of the three steps counts this part's tokens. Unless the GPU is alone, merge_counts() must
  // then add the rest.
  /// `ranks` counts each word's tokens in the parts so far. It counts as the document pass does.
  void start(std::byte* memory, cudaStream_t stream, std::span<const Token> tokens,
             std::vector<std::uint32_t>& ranks);
  void pass_words(std::uint32_t iteration, const Target& target);
  void pass_documents();
  PartialCounts counts_after_words() const;
  PartialCounts counts_after_documents() const;

  /// Queues the histogram of this part's n_dk, and in the first part of n_wk.
  void count_histogram();

  // These wait for the GPU.
  void read_histogram(std::vector<CountHistogram::Bin>& bins) const;
  void read_tokens(const TokenSink& sink) const;
  WordTopicCounts word_topic();
  /// After count_histogram().
  std::uint32_t count_of(WordId word, Topic topic) const;
  std::vector<std::uint64_t> topic_totals() const;

 private:
  struct Tables {
    PassMemory pass;
    /// n_wk for the next step to read. Between iterations, it is up to date for the split words.
    WordCounts counts;
    /// What the word pass counts into, and before a merge the document pass too. Otherwise zero.
    WordCounts fresh;
    std::span<std::uint64_t> count_offsets;
    std::span<std::byte> build_scratch;
    std::span<Anchor> anchors;  ///< Only the first part has any.
    CountHistogram histogram;
    MergeMemory merging;
  };

  Tables lay_out(Arena& arena) const;
  alias::cuda::BatchLayout batch_of(const PassMemory& pass) const;
  std::vector<ShardExtent> extents() const;
  void for_each_shard(bool changes, const std::function<void(const TokenShard&)>& work);
  /// Where the tokens are counted after the document pass.
  WordCounts recounted() const { return job_.is_alone() ? tables_.counts : tables_.fresh; }
  /// Brings `counts` up to date for the whole words too.
  void count_all_words();

  const Job& job_;
  std::size_t part_;
  int gpu_;
  std::vector<std::uint64_t> count_offsets_;
  WordOrder order_;
  std::uint64_t table_bytes_ = 0;
  Sharder sharder_;
  std::vector<TokenShardPlan> shards_;
  bool is_resident_ = true;

  cudaStream_t stream_ = nullptr;
  Tables tables_{};
  bool has_all_counts_ = false;
  PassConstants constants_;
  DeviceAlpha alpha_;
  std::unique_ptr<ShardStore> store_;
};

}  // namespace ldatrain::lda::cuda
