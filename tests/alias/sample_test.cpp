#include "alias/cpu/sample.hpp"

#include <gtest/gtest.h>

#include <algorithm>

#include "alias/cpu/build.hpp"
#include "tests/support/simd.hpp"
#include "tests/support/statistics.hpp"

namespace ldatrain::alias::cpu {
namespace {

using testing::fits;

std::vector<double> uneven_weights(std::size_t size) {
  std::vector<double> weights(size);
  for (std::size_t i = 0; i < size; ++i) weights[i] = static_cast<double>((i + 1) % 7);
  return weights;
}

std::vector<Row> table_of(const std::vector<double>& weights) {
  std::vector<Row> rows(weights.size());
  Builder().build(std::span(weights), std::span(rows));
  return rows;
}

std::vector<std::uint32_t> draws_of(std::span<const Row> rows, std::size_t count, Random random,
                                    int threads = 1) {
  std::vector<std::uint32_t> draws(count);
  sample(rows, random, draws, threads);
  return draws;
}

TEST(Sample, FollowsTheWeights) {
  for (const std::size_t size : {2, 100, 65536, 65537}) {
    const std::vector<double> weights = uneven_weights(size);
    std::vector<double> counts(size);
    for (const std::uint32_t item : draws_of(table_of(weights), 3'000'000, Random(size), 2)) {
      ++counts.at(item);
    }
    EXPECT_TRUE(fits(counts, weights)) << size;
  }
}

TEST(Sample, NeighbouringDrawsAreIndependent) {
  const std::vector<double> weights = uneven_weights(20);
  const std::vector<std::uint32_t> draws = draws_of(table_of(weights), 2'000'000, Random(1));
  std::vector<double> counts(400);
  std::vector<double> pair_weights(400);
  for (std::size_t i = 0; i < draws.size(); i += 2) ++counts[(draws[i] * 20) + draws[i + 1]];
  for (std::size_t i = 0; i < 400; ++i) pair_weights[i] = weights[i / 20] * weights[i % 20];
  EXPECT_TRUE(fits(counts, pair_weights));
}

TEST(Sample, ThreadsAndVectorsGiveTheScalarDraws) {
  const std::vector<Row> rows = table_of(uneven_weights(65536));
  std::vector<std::uint32_t> expected(200'003);
  for (std::uint32_t i = 0; i < expected.size(); ++i) {
    expected[i] = draw_small(rows.data(), 65536, Random(5).fork(i >> 16).bits(i & 0xffff));
  }
  testing::at_every_simd_level([&] {
    for (const int threads : {1, 3}) {
      EXPECT_TRUE(draws_of(rows, expected.size(), Random(5), threads) == expected);
    }
  });
}

TEST(Sample, ExtremeBitsStayInRangeAndAvoidZeroWeights) {
  const std::vector<Row> middle = table_of({0, 1, 0});
  const std::vector<Row> lopsided = table_of({1e-30, 1});
  for (const std::uint32_t bits : {0U, ~0U}) {
    EXPECT_EQ(draw_small(middle.data(), 3, bits), 1);
    EXPECT_EQ(draw_large(middle.data(), 3, bits, bits), 1);
    EXPECT_EQ(draw_small(lopsided.data(), 2, bits), 1);
    EXPECT_GT(unit_float(bits), 0);
    EXPECT_LT(unit_float(bits), 1);
  }
}

TEST(SampleBatch, GivesEachTableItsOwnDraws) {
  std::vector<Row> rows;
  std::vector<std::uint64_t> table_offsets = {0};
  std::vector<std::uint64_t> sample_offsets = {0};
  std::vector<std::uint32_t> expected;
  for (std::size_t t = 0; t < 300; ++t) {
    const std::vector<Row> table = table_of(uneven_weights(t == 100 ? 70000 : t + 1));
    const std::size_t count = t == 200 ? 70000 : t * 37 % 500;
    std::ranges::copy(table, std::back_inserter(rows));
    std::ranges::copy(draws_of(table, count, Random(9).fork(t)), std::back_inserter(expected));
    table_offsets.push_back(rows.size());
    sample_offsets.push_back(expected.size());
  }
  std::vector<std::uint32_t> draws(expected.size(), ~0U);
  sample_batch(rows, table_offsets, sample_offsets, Random(9), draws, 3);
  EXPECT_TRUE(draws == expected);
  table_offsets[1] = 0;
  EXPECT_THROW(sample_batch(rows, table_offsets, sample_offsets, Random(9), draws), Error);
}

TEST(Random, NearbyStreamsAndSeedsAreIndependent) {
  std::vector<double> by_fork(4096);
  std::vector<double> by_seed(4096);
  for (std::uint32_t i = 0; i < 1'000'000; ++i) {
    const auto cell = [i](Random a, Random b) {
      return (a.bits(i % 8) >> 26 << 6) | (b.bits(i % 8) >> 26);
    };
    ++by_fork[cell(Random(1).fork(i / 8).fork(0), Random(1).fork(i / 8).fork(1))];
    ++by_seed[cell(Random(std::uint64_t{2} * i), Random((std::uint64_t{2} * i) + 1))];
  }
  EXPECT_TRUE(fits(by_fork, std::vector<double>(4096, 1)));
  EXPECT_TRUE(fits(by_seed, std::vector<double>(4096, 1)));
}

}  // namespace
}  // namespace ldatrain::alias::cpu
