#include "lda/model/average.hpp"

#include <gtest/gtest.h>

#include "tests/support/corpora.hpp"

namespace ldatrain::lda {
namespace {

TEST(Average, IsTheMeanOfItsSamples) {
  constexpr std::uint32_t kTopics = 30;
  const Corpus corpus = testing::ragged();
  Average average(corpus, kTopics, 3);
  Corpus repeated = corpus;
  repeated.words.clear();
  std::vector<Topic> all;
  for (const unsigned seed : {1, 2, 3, 4}) {
    const std::vector<Topic> topics = testing::random_topics(corpus, kTopics, seed);
    average.add(testing::state_of(corpus, topics));
    all.insert(all.end(), topics.begin(), topics.end());
    repeated.words.insert(repeated.words.end(), corpus.words.begin(), corpus.words.end());
  }
  EXPECT_TRUE(average.words() == (MeanCounts{testing::state_of(repeated, all).word_topic, 4}));
  for (std::size_t d = 0; d < corpus.documents(); ++d) {
    std::map<Topic, double> expected;
    for (std::size_t first = 0; first < all.size(); first += corpus.tokens()) {
      for (std::uint64_t i = corpus.offsets[d]; i < corpus.offsets[d + 1]; ++i)
        expected[all[first + i]] += 0.25;
    }
    std::map<Topic, double> found;
    for (const auto [topic, tokens] : average.amounts(d)) found[topic] = tokens;
    EXPECT_EQ(found, expected) << d;
  }
}

TEST(Average, SaysHowFarTheLastSampleMovedIt) {
  const Corpus corpus = testing::corpus_of({{0, 0, 1, 1}}, 2);
  Average average(corpus, 2, 1);
  average.add(testing::state_of(corpus, {0, 0, 1, 1}));
  average.add(testing::state_of(corpus, {0, 1, 1, 1}));  // half a token of four moves
  EXPECT_DOUBLE_EQ(average.last_change(), 0.125);
  average.add(testing::state_of(corpus, {1, 0, 1, 1}));  // from 1.5 tokens to 4/3
  EXPECT_DOUBLE_EQ(average.last_change(), 1.0 / 24);
}

}  // namespace
}  // namespace ldatrain::lda
