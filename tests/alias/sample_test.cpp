#include "alias/cpu/sample.hpp"

#include <gtest/gtest.h>

#include <algorithm>
#include <cmath>

#include "tests/support/simd.hpp"
#include "tests/support/statistics.hpp"
#include "tests/support/weights.hpp"

namespace ldatrain::alias::cpu {
namespace {

using testing::counts_of;
using testing::fits;
using testing::table_of;
using testing::uneven_weights;

std::vector<std::uint32_t> draws_of(std::span<const Row> rows, std::size_t count, Random random,
                                    int threads = 1) {
  std::vector<std::uint32_t> draws(count);
  sample(rows, random, draws, threads);
  return draws;
}

TEST(Sample, FollowsTheWeights) {
  for (const std::size_t size : {2, 100, 65536, 65537}) {
    const std::vector<double> weights = uneven_weights(size);
    EXPECT_TRUE(
        fits(counts_of(draws_of(table_of(weights), 3'000'000, Random(size), 2), size), weights))
        << size;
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
  for (const std::uint32_t size : {65536, 65537}) {
    const std::vector<Row> rows = table_of(uneven_weights(size));
    std::vector<std::uint32_t> expected(200'003);
    for (std::uint32_t i = 0; i < expected.size(); ++i) {
      expected[i] = draw_in_run(rows.data(), size, Random(5).fork(i >> 16), i & 0xffff);
    }
    testing::at_every_simd_level([&] {
      for (const int threads : {1, 3}) {
        EXPECT_TRUE(draws_of(rows, expected.size(), Random(5), threads) == expected);
      }
    });
  }
}

TEST(SampleSectioned, FillsTheOutputAndFollowsTheWeights) {
  for (const auto& [size, section_rows] :
       {std::pair{2, 4096}, {11, 1}, {9001, 4096}, {300'000, 1000}}) {
    const std::vector<double> weights = uneven_weights(size);
    const std::vector<Row> rows = table_of(weights);
    std::vector<std::uint32_t> draws(3'000'001, ~0U);
    sample_sectioned(rows, Random(size), draws, 1, section_rows);
    EXPECT_TRUE(fits(counts_of(draws, size), weights)) << size;
    testing::at_every_simd_level([&, section = section_rows, seed = size] {
      std::vector<std::uint32_t> again(draws.size());
      sample_sectioned(rows, Random(seed), again, 3, section);
      EXPECT_TRUE(again == draws);
    });
  }
}

TEST(SampleSectioned, SingleDrawsFollowTheWeights) {
  const std::vector<double> weights = uneven_weights(23);
  const std::vector<Row> rows = table_of(weights);
  std::vector<std::uint32_t> draws(100'000);
  for (std::size_t i = 0; i < draws.size(); ++i)
    sample_sectioned(rows, Random(i), {&draws[i], 1}, 1, 2);
  EXPECT_TRUE(fits(counts_of(draws, 23), weights));
}

TEST(Binomial, FollowsItsDistribution) {
  for (const std::uint64_t trials : {1, 40, 1024, 1025, 5000, 10'000'000}) {
    for (const auto& [part, whole] : {std::pair{1U, 2U}, {4096U, 4097U}, {2U, 3U}}) {
      const double p = static_cast<double>(part) / whole;
      const auto n = static_cast<double>(trials);
      std::vector<double> chances(trials + 1);
      const auto log_factorial = [](double x) {
        return std::lgamma(x + 1);  // NOLINT(concurrency-mt-unsafe)
      };  // NOLINT(concurrency-*)
      for (std::uint64_t i = 0; i <= trials; ++i) {
        const auto k = static_cast<double>(i);
        if (std::abs(k - (n * p)) > 20000) continue;
        chances[i] = std::exp(log_factorial(n) - log_factorial(k) - log_factorial(n - k) +
                              (k * std::log(p)) + ((n - k) * std::log(1 - p)));
      }
      std::vector<double> counts(trials + 1);
      for (std::uint64_t seed = 0; seed < 100'000; ++seed) {
        ++counts.at(binomial(trials, part, whole, Random(seed), SerialTosser()));
      }
      EXPECT_TRUE(fits(counts, chances)) << trials << " trials of " << p;
    }
  }
}

TEST(Sample, ExtremeBitsStayInRangeAndAvoidZeroWeights) {
  const std::vector<Row> middle = table_of<double>({0, 1, 0});
  const std::vector<Row> lopsided = table_of<double>({1e-30, 1});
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
