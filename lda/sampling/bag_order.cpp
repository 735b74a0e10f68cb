#include "lda/sampling/bag_order.hpp"

#include <algorithm>
#include <array>
#include <numeric>
#include <utility>

namespace ldatrain::lda {
namespace {

/// A stable counting sort of `from` into `to`. `starts` has a zero for each value of `key_of`.
template <class KeyOf>
void sort_by_counting(std::span<const WordId> from, std::span<WordId> to,
                      std::span<std::uint32_t> starts, const KeyOf& key_of) {
  for (const WordId item : from) ++starts[key_of(item)];
  std::exclusive_scan(starts.begin(), starts.end(), starts.begin(), 0U);
  for (const WordId item : from) to[starts[key_of(item)]++] = item;
}

}  // namespace

BagOrder::BagOrder(const WordTopicCounts& counts)
    : place_of_(counts.words()), word_at_(counts.words()) {
  std::iota(place_of_.rbegin(), place_of_.rend(), 0);
  std::vector<std::uint32_t> starts(kMaxTopics + 1);
  sort_by_counting(place_of_, word_at_, starts,
                   [&](WordId word) { return counts.offsets[word + 1] - counts.offsets[word]; });
  for (WordId place = 0; place < word_at_.size(); ++place) place_of_[word_at_[place]] = place;
}

void BagOrder::arrange(std::span<WordId> words, std::vector<WordId>& room) const {
  constexpr std::size_t kFewestForRadix = 24;
  for (WordId& word : words) word = place_of_[word];
  std::span<WordId> places = words;
  if (words.size() < kFewestForRadix) {
    std::ranges::sort(places);
  } else {
    room.resize(words.size());
    std::span<WordId> spare = room;
    for (std::size_t shift = 0; (word_at_.size() - 1) >> shift != 0; shift += 8) {
      std::array<std::uint32_t, 256> starts{};
      sort_by_counting(places, spare, starts, [=](WordId place) { return (place >> shift) & 255; });
      std::swap(places, spare);
    }
  }
  std::ranges::transform(places, words.begin(), [this](WordId place) { return word_at_[place]; });
}

}  // namespace ldatrain::lda
