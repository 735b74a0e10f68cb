#include "lda/backends/cpu/word_rows.hpp"

#include <algorithm>
#include <numeric>

#include "alias/cpu/large_array.hpp"
#include "lda/backends/cpu/moves.hpp"
#include "lda/sampling/each_index.hpp"

namespace ldatrain::lda::cpu {
namespace {

/// std::lower_bound, without the branches that it would mispredict.
std::uint32_t place_of(const Topic* topics, std::uint32_t size, Topic topic) {
  std::uint32_t low = 0;
  for (; size > 1; size -= size / 2) low += topics[low + (size / 2) - 1] < topic ? size / 2 : 0;
  return low + (size == 1 && topics[low] < topic ? 1 : 0);
}

}  // namespace

WordRows::WordRows(const WordTopicCounts& counts, std::uint32_t spread, int threads)
    : extents_(counts.words()) {
  std::vector<std::uint64_t> rooms(counts.words());
  for_each_index(counts.words(), threads, [&](std::size_t w) {
    const std::span<const std::uint32_t> row = counts.row(w).counts;
    const std::uint64_t tokens = std::accumulate(row.begin(), row.end(), std::uint64_t{0});
    rooms[w] = std::max<std::uint64_t>(row.size(), std::min<std::uint64_t>(tokens, spread));
  });
  std::uint64_t end = 0;
  for (std::size_t w = 0; w < counts.words(); ++w) {
    extents_[w] = {end, static_cast<std::uint32_t>(counts.row(w).counts.size())};
    end += (rooms[w] + kBlock - 1) / kBlock * kBlock;
  }
  topics_ = alias::cpu::large_vector<Topic>(end + 1);
  counts_ = alias::cpu::large_vector<std::uint32_t>(end + 1);
  for_each_index(counts.words(), threads, [&](std::size_t w) {
    std::ranges::copy(counts.row(w).topics, &topics_[extents_[w].start]);
    std::ranges::copy(counts.row(w).counts, &counts_[extents_[w].start]);
  });
}

// The matrix takes at most 16 bytes for each token.
ChangingRows::ChangingRows(const WordTopicCounts& counts, std::uint32_t topics, int threads)
    : WordRows(counts, topics, threads),
      topic_count_(topics),
      frequent_(counts, (std::max(topics, 256U) + 3) / 4, topics, threads) {}

void ChangingRows::apply(std::span<const Move> moves) {
  frequent_.apply(moves, [this](std::span<const Move> rare) {
    constexpr std::size_t kAhead = 8;
    for (const Move coming : rare) fetch_place(coming.word);
    for (std::size_t i = 0; i < rare.size(); ++i) {
      const View coming = row(rare[std::min(i + kAhead, rare.size() - 1)].word);
      __builtin_prefetch(coming.topics, 1);
      __builtin_prefetch(coming.counts, 1);
      WordRows::move(rare[i].word, rare[i].from, rare[i].to);
    }
  });
}

void ChangingRows::refresh(int threads) {
  frequent_.for_each_run(threads, [&](std::span<const WordId> words) {
    std::vector<std::uint32_t> found(topic_count_);
    for (const WordId word : words) {
      const std::span<const std::uint32_t> all = frequent_.row(word);
      Extent& extent = extents_[word];
      std::uint32_t* counts = &counts_[extent.start];
      const std::uint32_t size = list_nonzero(all, found.data());
      for (std::uint32_t j = 0; j < size; ++j) {
        topics_[extent.start + j] = static_cast<Topic>(found[j]);
        counts[j] = all[found[j]];
      }
      if (size < extent.size) std::fill(counts + size, counts + extent.size, 0);
      extent.size = size;
    }
  });
}

void WordRows::move(WordId word, Topic from, Topic to) {
  std::uint32_t& size = extents_[word].size;
  Topic* topics = &topics_[extents_[word].start];
  std::uint32_t* counts = &counts_[extents_[word].start];

  const std::uint32_t old_place = place_of(topics, size, from);
  if (--counts[old_place] == 0) {
    std::copy(topics + old_place + 1, topics + size, topics + old_place);
    std::copy(counts + old_place + 1, counts + size, counts + old_place);
    counts[--size] = 0;
  }
  const std::uint32_t place = place_of(topics, size, to);
  if (place == size || topics[place] != to) {
    std::copy_backward(topics + place, topics + size, topics + size + 1);
    std::copy_backward(counts + place, counts + size, counts + size + 1);
    topics[place] = to;
    counts[place] = 0;
    ++size;
  }
  ++counts[place];
}

WordTopicCounts WordRows::compact() const {
  WordTopicCounts all;
  compact(all, 1);
  return all;
}

void WordRows::compact(WordTopicCounts& out, int threads) const {
  out.offsets.resize(extents_.size() + 1);
  for (std::size_t w = 0; w < extents_.size(); ++w)
    out.offsets[w + 1] = out.offsets[w] + extents_[w].size;
  out.topics.resize(out.offsets.back());
  out.counts.resize(out.offsets.back());
  for_each_index(extents_.size(), threads, [&](std::size_t w) {
    const View view = row(static_cast<WordId>(w));
    std::copy_n(view.topics, view.size, out.topics.data() + out.offsets[w]);
    std::copy_n(view.counts, view.size, out.counts.data() + out.offsets[w]);
  });
}

}  // namespace ldatrain::lda::cpu
