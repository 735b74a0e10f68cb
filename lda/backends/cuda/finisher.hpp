#pragma once

#include <vector>

#include "lda/backends/cuda/batch_store.hpp"
#include "lda/backends/cuda/job.hpp"
#include "lda/backends/cuda/sweeps.hpp"

namespace ldatrain::lda::cuda {

/// The finishing sweeps.
class Finisher {
 public:
  /// Plans the memory, and allocates none.
  explicit Finisher(const Job& job);

  std::uint64_t least_bytes() const { return table_bytes(1) + store_.least_bytes(); }
  /// Cuts the shards for a budget of least_bytes() or more, and returns the bytes that it will use.
  std::uint64_t fit(std::uint64_t budget);

  void start(std::byte* memory, cudaStream_t stream, std::span<const Topic> topics);
  void sweep(std::uint32_t iteration, const Priors& priors);

  std::vector<Topic> topics() const { return store_.topics(); }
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

  const Job& job_;
  std::vector<std::uint64_t> count_offsets_;
  std::vector<std::uint64_t> row_offsets_;
  BatchStore store_;
  std::uint32_t workers_ = 1;

  cudaStream_t stream_ = nullptr;
  Tables tables_{};
  DeviceAlpha alpha_;
};

}  // namespace ldatrain::lda::cuda
