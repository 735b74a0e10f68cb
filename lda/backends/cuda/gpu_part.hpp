#pragma once

#include <cstdint>
#include <functional>
#include <memory>
#include <optional>
#include <vector>

#include "lda/backends/cuda/counts/overlaps.hpp"
#include "lda/backends/cuda/counts/sample_sums.hpp"
#include "lda/backends/cuda/sweeper.hpp"
#include "lda/backends/cuda/two_pass.hpp"
#include "lda/sampling/gpu_error.hpp"

namespace ldatrain::lda::cuda {

/// One GPU's share of a run, in one allocation: the common tables, those of the stage at hand, and
/// the tokens. That GPU must be the current one.
class GpuPart {
 public:
  /// Plans the memory, and allocates none. Throws TooLarge.
  GpuPart(const Job& job, std::size_t part, int gpu);
  GpuPart(const GpuPart&) = delete;
  GpuPart& operator=(const GpuPart&) = delete;

  /// The smallest budget with which all stages fit.
  std::uint64_t least_bytes() const { return least_bytes_; }
  GpuBackend::Description describe() const;
  /// Set if the dense sweeps do not fit.
  const std::optional<TooLarge>& refusal_of_sweeps() const { return refusal_; }

  /// Allocates, and sends the tokens. `ranks` counts each word's tokens in the parts so far.
  void start(std::span<const Token> tokens, std::vector<std::uint32_t>& ranks);
  /// The sweeps take over the memory of the two-pass iterations.
  void start_sweeps();
  /// For the sweeps from now on. It may be null.
  void set_alpha_rows(const AlphaRows* rows);

  int gpu() const { return gpu_; }
  cudaStream_t stream() const { return common_.stream; }
  const CommonTables& common() const { return common_; }
  TokenStore& tokens() { return tokens_; }
  TwoPassSampler& two_pass() { return two_pass_; }
  OverlapSums& overlaps() { return overlaps_; }
  Sweeper& sweeper() { return *sweeper_; }
  /// Null if they do not fit. The host then sums the samples.
  const SampleSums* sums() const { return has_sums_ ? &sums_ : nullptr; }

  /// Queues what brings n_wk and the common totals up to date, in any stage.
  KnownCounts counts();
  /// Has `work` queue kernels that read n_wk without the anchors. Only the first part has any.
  void with_unanchored_counts(const std::function<void(WordCounts)>& work);
  /// Queues the listing of the histograms: of this part's n_dk, and in the first part of n_wk.
  void count_histograms(bool with_anchors);

 private:
  /// Returns the bytes that the tables take.
  std::uint64_t lay_out(std::byte* memory);

  const Job& job_;
  std::size_t part_;
  int gpu_;
  std::vector<std::uint64_t> count_offsets_;
  std::uint64_t least_bytes_ = 0;
  std::uint64_t common_bytes_ = 0;
  std::uint64_t table_bytes_ = 0;
  std::uint64_t token_bytes_ = 0;
  std::optional<TooLarge> refusal_;
  bool has_sums_ = false;
  bool is_sweeping_ = false;

  // These two come before all that use them.
  alias::cuda::DeviceArray<std::byte> memory_;
  alias::cuda::Stream stream_;
  std::span<std::uint64_t> device_count_offsets_;
  CommonTables common_{};
  TokenStore tokens_;
  TwoPassSampler two_pass_;
  OverlapSums overlaps_{};
  std::unique_ptr<Sweeper> sweeper_;
  SampleSums sums_{};
  std::span<std::uint32_t> alpha_row_numbers_;
  std::span<float> alpha_values_;
};

}  // namespace ldatrain::lda::cuda
