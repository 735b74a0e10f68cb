#pragma once

#include <vector>

#include "lda/backends/cuda/batch_store.hpp"
#include "lda/backends/cuda/job.hpp"
#include "lda/backends/cuda/sweeps.hpp"

namespace ldatrain::lda::cuda {

/// One GPU's part of the finishing sweeps. It has the counts of all words.
class Finisher {
 public:
  /// Plans the memory, and allocates none.
  explicit Finisher(const Job& job, std::size_t part = 0, int gpu = 0);

  std::uint64_t least_bytes() const { return table_bytes(1) + store_.least_bytes(); }
  /// Cuts the shards for a budget of least_bytes() or more, and returns the bytes that it will use.
  std::uint64_t fit(std::uint64_t budget);

  /// `topics` is of the whole corpus. Every batch must then be counted.
  void start(std::byte* memory, cudaStream_t stream, std::span<const Topic> topics);

  std::size_t batches() const { return store_.batches(); }
  Card card() const { return {gpu_, stream_, tables_.mailbox}; }

  // With several GPUs, these two fill the outbox, which the others must then receive.
  void count(std::size_t batch);
  void sweep(std::size_t batch, std::uint32_t iteration, const Priors& priors);
  void receive(std::span<const std::uint32_t> message) const;
  /// Completes the histogram, after the last batch.
  void end_sweep() const;

  // These wait for the GPU.
  void read_topics(std::span<Topic> all) const;
  /// After a sweep: that of this part's n_dk, and in the first part of n_wk.
  void read_histogram(std::vector<CountHistogram::Bin>& bins) const;
  WordTopicCounts word_topic() const;
  std::uint32_t count_of(WordId word, Topic topic) const;
  std::vector<std::uint64_t> topic_totals() const;

 private:
  struct Tables {
    Sweep sweep;
    Tallies tallies;
    std::span<std::uint64_t> count_offsets;
    std::span<float> prior_weights;
    std::span<std::uint64_t> prior_offsets;  ///< Of a batch of one table.
    std::span<std::byte> build_scratch;
    std::span<Anchor> anchors;
    Mailbox mailbox;
  };

  Tables lay_out(Arena& arena, std::uint32_t workers) const;
  std::uint64_t table_bytes(std::uint32_t workers) const;
  void empty_outbox() const;

  const Job& job_;
  std::size_t part_;
  int gpu_;
  std::vector<std::uint64_t> count_offsets_;
  std::vector<std::uint64_t> row_offsets_;
  BatchStore store_;
  std::uint32_t workers_ = 1;

  cudaStream_t stream_ = nullptr;
  Tables tables_{};
  DeviceAlpha alpha_;
};

}  // namespace ldatrain::lda::cuda
