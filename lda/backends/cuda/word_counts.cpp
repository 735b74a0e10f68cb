#include "lda/backends/cuda/word_counts.hpp"

#include <algorithm>
#include <numeric>

#include "corpus/base/parallel.hpp"
#include "lda/base/ranges.hpp"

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
                                int threads, cudaStream_t stream) {
  std::vector<std::uint32_t> slots = download(std::span(counts.slots, offsets.back()), stream);
  counts.slots = slots.data();
  counts.offsets = offsets.data();
  const std::vector<Range> tasks = split_by_work(offsets, 1 << 16, 1);
  // Calls `visit(word, place, entry)` for each count that is not zero, with its place in the row.
  const auto for_each_count = [&](const auto& visit) {
    corpus::parallel_for(tasks.size(), threads, [&](std::size_t task, std::size_t) {
      for (auto word = static_cast<WordId>(tasks[task].begin); word < tasks[task].end; ++word) {
        const CountTable table = counts.of(word);
        for (std::uint32_t slot = 0, listed = 0; slot < table.size(); ++slot) {
          if (table.entry(slot).count > 0)
            visit(word, listed++ + table.displacement(slot), table.entry(slot));
        }
      }
    });
  };
  WordTopicCounts all;
  all.offsets = std::vector<std::uint64_t>(offsets.size());
  for_each_count([&](WordId word, std::uint32_t, CountTable::Entry) { ++all.offsets[word + 1]; });
  std::partial_sum(all.offsets.begin(), all.offsets.end(), all.offsets.begin());
  all.topics.resize(all.offsets.back());
  all.counts.resize(all.offsets.back());
  for_each_count([&](WordId word, std::uint32_t place, CountTable::Entry entry) {
    all.topics[all.offsets[word] + place] = static_cast<Topic>(entry.topic);
    all.counts[all.offsets[word] + place] = entry.count;
  });
  return all;
}

std::uint32_t download_count(WordCounts counts, WordId word, Topic topic, cudaStream_t stream) {
  const std::vector<std::uint64_t> ends = download(std::span(counts.offsets + word, 2), stream);
  std::vector<std::uint32_t> slots =
      download(std::span(counts.slots + ends[0], ends[1] - ends[0]), stream);
  const CountTable table(
      slots.data(), CountTable::Shape::of(static_cast<std::uint32_t>(slots.size()), counts.topics));
  for (std::uint32_t slot = 0; slot < table.size(); ++slot) {
    if (table.entry(slot).topic == topic) return table.entry(slot).count;
  }
  return 0;
}

}  // namespace ldatrain::lda::cuda
