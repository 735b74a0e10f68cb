#include "lda/backends/cuda/primitives/warp.cuh"
#include "lda/backends/cuda/word_counts.hpp"

namespace ldatrain::lda::cuda {
namespace {

__global__ void __launch_bounds__(kWordThreads)
    tally_words(WordCounts counts, CountHistogram histogram) {
  for_each_word(counts.words, [&](std::uint32_t word) {
    const CountTable table = counts.of(word);
    for (std::uint32_t slot = lane(); slot - lane() < table.size(); slot += kWarp) {
      const std::uint32_t count = slot < table.size() ? table.entry(slot).count : 0;
      const int times = merge_equal(count > 0, count);
      if (times > 0) histogram.add(CountHistogram::kWordRow, count, times);
    }
  });
}

__global__ void count_entries(std::span<const CountEntry> entries, WordCounts counts,
                              std::span<std::uint64_t> topic_totals) {
  if (grid_rank() >= entries.size()) return;
  const CountEntry entry = entries[grid_rank()];
  counts.of(entry.word).add(entry.topic, static_cast<int>(entry.count));
  if (!topic_totals.empty()) atomicAdd(as_atomic(&topic_totals[entry.topic]), entry.count);
}

}  // namespace

void add_entries(std::span<const CountEntry> entries, WordCounts counts,
                 std::span<std::uint64_t> topic_totals, cudaStream_t stream) {
  launch("count_entries", count_entries, covering(entries.size(), kWordThreads, kWordThreads),
         stream, entries, counts, topic_totals);
}

void add_word_counts(WordCounts counts, CountHistogram histogram, cudaStream_t stream) {
  launch("tally_words", tally_words, covering(counts.words, kWordsPerBlock, kWordThreads), stream,
         counts, histogram);
}

}  // namespace ldatrain::lda::cuda
