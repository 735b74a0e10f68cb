#include "lda/eval/stability.hpp"

#include <gmock/gmock.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <numeric>
#include <random>

namespace ldatrain::lda {
namespace {

TEST(Matching, HasTheLargestSumOfAllPermutations) {
  std::mt19937 random(1);
  for (std::size_t trial = 0; trial < 120; ++trial) {
    const std::size_t size = 1 + (trial % 6);
    std::vector<double> matrix(size * size);
    for (double& value : matrix) value = static_cast<double>(random() % 8);  // with many ties
    const auto sum_of = [&](const std::vector<std::size_t>& columns) {
      double sum = 0;
      for (std::size_t row = 0; row < size; ++row) sum += matrix[(row * size) + columns[row]];
      return sum;
    };
    std::vector<std::size_t> order(size);
    std::iota(order.begin(), order.end(), 0);
    double best = sum_of(order);
    while (std::ranges::next_permutation(order).found) best = std::max(best, sum_of(order));
    const std::vector<std::size_t> found = best_matching(matrix, size);
    EXPECT_THAT(found, ::testing::UnorderedElementsAreArray(order));
    EXPECT_EQ(sum_of(found), best);
  }
}

TEST(Stability, IsTheMeanCoefficientWithTheMatchesInTheOtherRuns) {
  const auto model_with = [](WordTopicCounts counts) {
    Model model;
    model.priors = {{1, 1}, 0.01};
    model.word_topic = std::move(counts);
    return model;
  };
  // Three words. In the second run the topics have swapped numbers; in the third, word 1 has moved.
  const Model first = model_with({{0, 1, 2, 3}, {0, 0, 1}, {9, 16, 4}});
  const Model second = model_with({{0, 1, 2, 3}, {1, 1, 0}, {9, 16, 4}});
  const Model third = model_with({{0, 1, 2, 3}, {0, 1, 1}, {9, 12, 4}});
  const auto all = stabilities(std::array{&first, &second, &third}, 2);
  const auto near = [](double value) { return ::testing::DoubleNear(value, 1e-12); };
  EXPECT_THAT(all[0], ::testing::ElementsAre(near((1 + 0.6) / 2), near((1 + 0.5) / 2)));
  EXPECT_THAT(all[1], ::testing::ElementsAre(near((1 + 0.5) / 2), near((1 + 0.6) / 2)));
  EXPECT_THAT(all[2], ::testing::ElementsAre(near(0.6), near(0.5)));
}

}  // namespace
}  // namespace ldatrain::lda
