#pragma once

#include <optional>
#include <vector>

#include "lda/cuda/job.hpp"
#include "lda/cuda/memory_plan.hpp"
#include "lda/cuda/passes.hpp"

namespace ldatrain::lda::cuda {

/// The two-pass iterations. The counts and tables of the whole vocabulary stay on the device, and
/// each shard of tokens is visited twice an iteration.
class TwoPassSampler {
 public:
  /// Plans the memory, and touches none.
  explicit TwoPassSampler(const Job& job);

  std::uint64_t least_bytes() const { return table_bytes_ + sharder_.least_bytes(); }
  /// Cuts the shards for a budget of at least that, and returns the bytes that it will use.
  std::uint64_t fit(std::uint64_t budget);
  /// Such as "5 MB of tables and 20 MB of tokens".
  std::string describe() const;

  void start(std::byte* memory, cudaStream_t stream, std::span<const Token> tokens);
  void iterate(std::uint32_t iteration, const Target& target);

  void read_tokens(const TokenSink& sink) const;
  std::vector<Topic> topics() const;
  WordTopicCounts word_topic() const;
  Histograms histograms();

 private:
  struct Tables {
    PassMemory pass;
    std::span<std::uint64_t> count_offsets;
    std::span<std::byte> build_scratch;
    CountHistogram histogram;
    std::span<Anchor> anchors;
  };

  Tables lay_out(Arena& arena) const;
  alias::cuda::BatchLayout batch_of(const PassMemory& pass) const;
  std::vector<ShardExtent> extents() const;
  void for_each_shard(bool changes, const std::function<void(const TokenShard&)>& work);

  const Job& job_;
  std::vector<std::uint64_t> count_offsets_;
  std::vector<std::uint64_t> table_offsets_;
  std::uint64_t table_bytes_ = 0;
  Sharder sharder_;
  std::vector<TokenShardPlan> shards_;
  bool is_resident_ = true;

  cudaStream_t stream_ = nullptr;
  Tables tables_{};
  DeviceAlpha alpha_;
  std::optional<ShardStore> store_;
};

}  // namespace ldatrain::lda::cuda
