#include "lda/backends/cuda/word_counts.hpp"

#include <algorithm>

namespace ldatrain::lda::cuda {

std::vector<std::uint64_t> count_offsets(std::span<const std::uint64_t> word_sizes,
                                         std::uint32_t topics, std::uint32_t keys_per_token) {
  std::vector<std::uint64_t> offsets = {0};
  for (const std::uint64_t size : word_sizes) {
    offsets.push_back(offsets.back() + CountTable::size_for(size * keys_per_token, topics));
  }
  return offsets;
}

std::vector<std::uint64_t> list_offsets(std::span<const std::uint64_t> word_sizes,
                                        std::uint32_t topics) {
  std::vector<std::uint64_t> offsets = {0};
  for (const std::uint64_t size : word_sizes) {
    offsets.push_back(offsets.back() + std::min<std::uint64_t>(size, topics));
  }
  return offsets;
}

WordTopicCounts download_counts(WordCounts counts, std::span<const std::uint64_t> offsets,
                                cudaStream_t stream) {
  std::vector<std::uint32_t> slots = download(std::span(counts.slots, offsets.back()), stream);
  counts.slots = slots.data();
  counts.offsets = offsets.data();
  WordTopicCounts all;
  std::vector<CountTable::Entry> entries;
  for (std::uint32_t word = 0; word < counts.words; ++word) {
    const CountTable table = counts.of(word);
    entries.clear();
    for (std::uint32_t slot = 0; slot < table.size(); ++slot) {
      if (table.entry(slot).count > 0) entries.push_back(table.entry(slot));
    }
    std::ranges::sort(entries, {}, &CountTable::Entry::topic);
    for (const auto& [topic, count] : entries) {
      all.topics.push_back(static_cast<Topic>(topic));
      all.counts.push_back(count);
    }
    all.offsets.push_back(all.topics.size());
  }
  return all;
}

}  // namespace ldatrain::lda::cuda
