#pragma once

#include <cstdint>
#include <map>
#include <span>
#include <utility>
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

  LDATRAIN_HOST_DEVICE static std::uint64_t key_of(std::uint32_t row, std::uint32_t value) {
    return (std::uint64_t{row} << 32) | value;
  }

  static CountHistogram take(Arena& arena, const Job& job);

  void clear(cudaStream_t stream) const { fill_bytes(std::span(bins, size), 0, stream); }

  /// Waits for the stream, and appends the bins that are in use.
  void read(std::vector<Bin>& found, cudaStream_t stream) const;

#ifdef __CUDACC__
  /// Atomic. A value of zero is left out.
  __device__ void add(std::uint32_t row, std::uint32_t value, std::uint32_t times = 1) const {
    if (value == 0) return;
    const std::uint64_t key = key_of(row, value);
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

/// The histograms that the GPUs' `parts` have counted, with `anchors` taken out of n_wk and n_k.
template <class Parts>
Histograms read_histograms(const Parts& parts, const Job& job, std::span<const Anchor> anchors) {
  std::vector<CountHistogram::Bin> bins;
  for (const auto& part : parts) part.read_histogram(bins);
  std::vector<std::uint64_t> totals = parts.front().topic_totals();
  std::map<std::pair<WordId, Topic>, std::uint32_t> taken;
  for (const auto& [word, topic, count] : anchors) {
    taken[{word, topic}] += count;
    totals[topic] -= count;
  }
  for (const auto& [where, count] : taken) {
    const std::uint32_t value = parts.front().count_of(where.first, where.second);
    bins.push_back({CountHistogram::key_of(CountHistogram::kWordRow, value), ~0ULL});  // one less
    if (value > count)
      bins.push_back({CountHistogram::key_of(CountHistogram::kWordRow, value - count), 1});
  }
  return histograms_of(std::move(bins), job, std::move(totals));
}

}  // namespace ldatrain::lda::cuda
