#include "lda/backends/cpu/word_rows.hpp"

#include <algorithm>
#include <numeric>

namespace ldatrain::lda::cpu {
namespace {

/// std::lower_bound, without the branches that it would mispredict.
std::uint32_t place_of(const Topic* topics, std::uint32_t size, Topic topic) {
  std::uint32_t low = 0;
  for (; size > 1; size -= size / 2) low += topics[low + (size / 2) - 1] < topic ? size / 2 : 0;
  return low + (size == 1 && topics[low] < topic ? 1 : 0);
}

}  // namespace

WordRows::WordRows(const WordTopicCounts& counts, std::uint32_t spread) {
  std::uint64_t end = 0;
  for (std::size_t w = 0; w < counts.words(); ++w) {
    const auto row = std::span(counts.counts)
                         .subspan(counts.offsets[w], counts.offsets[w + 1] - counts.offsets[w]);
    const std::uint64_t tokens = std::accumulate(row.begin(), row.end(), std::uint64_t{0});
    const auto room = std::max<std::uint64_t>(row.size(), std::min<std::uint64_t>(tokens, spread));
    extents_.push_back({end, static_cast<std::uint32_t>(row.size())});
    end += (room + kBlock - 1) / kBlock * kBlock;
  }
  topics_.resize(end + 1);
  counts_.resize(end + 1);
  for (std::size_t w = 0; w < counts.words(); ++w) {
    const Extent& extent = extents_[w];
    std::copy_n(counts.topics.data() + counts.offsets[w], extent.size, &topics_[extent.start]);
    std::copy_n(counts.counts.data() + counts.offsets[w], extent.size, &counts_[extent.start]);
  }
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
  for (WordId word = 0; word < extents_.size(); ++word) {
    const View view = row(word);
    all.topics.insert(all.topics.end(), view.topics, view.topics + view.size);
    all.counts.insert(all.counts.end(), view.counts, view.counts + view.size);
    all.offsets.push_back(all.topics.size());
  }
  return all;
}

}  // namespace ldatrain::lda::cpu
