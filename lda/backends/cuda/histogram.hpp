#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "alias/portable.hpp"
#include "lda/backends/cuda/primitives/common.hpp"
#include "lda/model/histograms.hpp"

namespace ldatrain::lda::cuda {

struct Job;

/// The histograms of n_dk for each topic, and of n_wk, as one hash table on the device. Counts that
/// sum to N have few different values, so it is small.
struct CountHistogram {
  /// The row for n_wk; topic k has row k.
  static constexpr std::uint32_t kWordRow = kMaxTopics;

  struct Bin {
    unsigned long long key;  ///< The row above the value; zero for an empty bin.
    unsigned long long count;
  };

  Bin* bins;
  std::uint32_t size;

  static CountHistogram take(Arena& arena, const Job& job);

  void clear(cudaStream_t stream) const { fill_bytes(std::span(bins, size), 0, stream); }

  /// Waits for the stream, and appends the bins that are in use.
  void read(std::vector<Bin>& found, cudaStream_t stream) const;

#ifdef __CUDACC__
  /// Atomic. A value of zero is left out.
  __device__ void add(std::uint32_t row, std::uint32_t value, std::uint32_t times = 1) const {
    if (value == 0) return;
    const std::uint64_t key = (std::uint64_t{row} << 32) | value;
    auto bin = static_cast<std::uint32_t>(alias::multiply_high(key * 0x9e3779b97f4a7c15, size));
    for (;; bin = bin + 1 == size ? 0 : bin + 1) {
      const std::uint64_t old = atomicCAS(&bins[bin].key, 0, key);
      if (old == 0 || old == key) break;
    }
    atomicAdd(&bins[bin].count, times);
  }
#endif
};

/// Adds up the bins of any number of GPUs.
Histograms histograms_of(std::vector<CountHistogram::Bin> bins, const Job& job,
                         std::vector<std::uint64_t> topic_totals);

}  // namespace ldatrain::lda::cuda
