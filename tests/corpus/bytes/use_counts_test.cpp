#include "corpus/bytes/use_counts.hpp"

#include <gtest/gtest.h>

#include <map>
#include <random>
#include <vector>

namespace ldatrain::corpus {
namespace {

TEST(UseCounts, CountsAsAMapDoesAfterItHasMovedToTheDiskAndGrown) {
  UseCounts counts(100);
  std::map<std::uint64_t, std::uint64_t> expected;
  std::mt19937_64 random(1);
  for (int i = 0; i < 30'000; ++i) {
    const std::uint64_t key = (random() % 20'000) * 0x9e3779b97f4a7c15;
    ASSERT_EQ(counts.add(key), ++expected[key]);
  }
}

TEST(UseCounts, KeepsKeysThatOverflowTheirBucketsAndTheEndOfTheTable) {
  std::vector<std::uint64_t> keys;
  for (std::uint64_t i = 1; i <= 40; ++i) {
    keys.push_back(-i);
    keys.push_back((std::uint64_t{1} << 63) - i);
  }
  std::mt19937_64 random(1);
  for (int i = 0; i < 10'000; ++i) keys.push_back(random());
  UseCounts counts(0);
  for (std::uint64_t use = 1; use <= 2; ++use) {
    for (const std::uint64_t key : keys) ASSERT_EQ(counts.add(key), use);
  }
}

}  // namespace
}  // namespace ldatrain::corpus
