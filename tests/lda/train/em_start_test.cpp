#include "lda/train/em_start.hpp"

#include <gtest/gtest.h>

#include "tests/support/corpora.hpp"
#include "tests/support/simd.hpp"

namespace ldatrain::lda {
namespace {

TEST(EmStart, GivesEachPlantedTopicItsOwnNumber) {
  const Corpus corpus = testing::planted({0.2, 0.2, 0.2}, 60, 400);
  const std::vector<Topic> topics = em_start(corpus, {std::vector(3, 0.1), 0.01}, 30, 1, 1);
  std::vector overlap(3, std::vector<double>(3));
  for (std::size_t i = 0; i < topics.size(); ++i)
    ++overlap[corpus.words[i] / testing::kWordsPerPlantedTopic][topics[i]];
  std::set<std::ptrdiff_t> found;
  for (const std::vector<double>& row : overlap) {
    EXPECT_GT(std::ranges::max(row), 0.95 * std::reduce(row.begin(), row.end()));
    found.insert(std::ranges::max_element(row) - row.begin());
  }
  EXPECT_EQ(found.size(), 3);
}

TEST(EmStart, IsTheSameOnAnyThreadsAndSimdLevel) {
  const Corpus corpus = testing::ragged();
  for (const std::uint32_t topics : {1, 7, 41}) {
    const Priors priors = testing::uneven_priors(topics);
    const std::vector<Topic> expected = em_start(corpus, priors, 40, 1, 1);
    EXPECT_LT(std::ranges::max(expected), topics);
    testing::at_every_simd_level(
        [&] { EXPECT_TRUE(em_start(corpus, priors, 40, 1, 3) == expected); });
    EXPECT_EQ(em_start(corpus, priors, 40, 2, 1) == expected, topics == 1);
  }
}

}  // namespace
}  // namespace ldatrain::lda
