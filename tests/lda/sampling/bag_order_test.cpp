#include "lda/sampling/bag_order.hpp"

#include <gtest/gtest.h>

#include <algorithm>
#include <random>

namespace ldatrain::lda {
namespace {

TEST(BagOrder, PutsWordsOfFewTopicsFirstAndThenHighNumbers) {
  std::mt19937 random(1);
  std::vector<WordId> room;
  for (const std::size_t vocabulary : {1, 2, 256, 257, 70000}) {
    std::vector<int> topics_of;
    WordTopicCounts counts;
    while (topics_of.size() < vocabulary) {
      topics_of.push_back(static_cast<int>(random() % 5));
      counts.offsets.push_back(counts.offsets.back() + topics_of.back());
    }
    const BagOrder order(counts);
    for (const std::size_t length : {0, 1, 23, 24, 3000}) {
      std::vector<WordId> words(length);
      for (WordId& word : words) word = static_cast<WordId>(random() % vocabulary);
      std::vector<WordId> expected = words;
      std::ranges::sort(expected, {}, [&](WordId w) { return std::pair(topics_of[w], ~w); });
      order.arrange(words, room);
      EXPECT_EQ(words, expected) << vocabulary << " words, " << length << " tokens";
    }
  }
}

}  // namespace
}  // namespace ldatrain::lda
