#include "alias/cpu/build.hpp"

#include <gmock/gmock.h>
#include <rapidcheck.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <limits>
#include <numeric>
#include <random>

#include "alias/cpu/sections.hpp"
#include "alias/fault.hpp"
#include "tests/support/simd.hpp"
#include "tests/support/weights.hpp"

namespace ldatrain::alias::cpu {
namespace {

using ::testing::HasSubstr;
using testing::masses_of;
using testing::shapes;
using testing::table_of;
using ::testing::ThrowsMessage;

constexpr std::array kMethods = {Method::kVose, Method::kPsa, Method::kPsaPlus};
constexpr std::array<std::size_t, 12> kSizes = {1,    2,    3,    31,   32,    33,
                                                1023, 1024, 1025, 5000, 65536, 200001};

TEST(IntegerWeights, SumExactlyAndFollowTheWeights) {
  for (const std::size_t size : kSizes) {
    for (const std::vector<float>& weights : shapes(size)) {
      const std::vector<std::uint64_t> scaled = integer_weights(std::span(weights));
      ASSERT_EQ(std::accumulate(scaled.begin(), scaled.end(), std::uint64_t{0}), size * kRowMass);
      const long double unit = std::accumulate(weights.begin(), weights.end(), 0.0L) /
                               static_cast<long double>(size * kRowMass);
      for (std::size_t i = 0; i < size; ++i) {
        const auto ideal = static_cast<double>(weights[i] / unit);
        ASSERT_NEAR(static_cast<double>(scaled[i]), ideal,
                    weights[i] == 0 ? 0 : 2 + (1e-12 * ideal));
      }
    }
  }
}

TEST(IntegerWeights, SpanTheRangeOfDoubles) {
  using Limits = std::numeric_limits<double>;
  for (const double unit : {Limits::denorm_min(), Limits::min(), 0x1p1022}) {
    std::vector<double> weights(2048, -0.0);
    weights.front() = unit;
    weights.back() = 3 * unit;
    const std::vector<std::uint64_t> scaled = integer_weights<double>(weights);
    EXPECT_EQ(scaled.front(), std::uint64_t{512} * kRowMass);
    EXPECT_EQ(scaled.back(), std::uint64_t{1536} * kRowMass);
  }
}

TEST(Build, EveryItemGetsItsIntegerWeight) {
  for (const std::size_t size : kSizes) {
    for (const std::vector<float>& weights : shapes(size)) {
      for (const Method method : kMethods) {
        ASSERT_EQ(masses_of(table_of(weights, method, 2)), integer_weights(std::span(weights)))
            << size << " items, method " << static_cast<int>(method);
      }
    }
  }
}

TEST(Build, EveryItemGetsItsIntegerWeightForAnySmallNumbers) {
  EXPECT_TRUE(rc::check([] {
    const auto size = *rc::gen::inRange<std::size_t>(1, 3000);
    auto weights =
        *rc::gen::container<std::vector<double>>(size, rc::gen::element(0.0, 1.0, 2.0, 3.0, 4.0));
    weights[*rc::gen::inRange<std::size_t>(0, size)] = 2;
    for (const Method method : kMethods) {
      RC_ASSERT(masses_of(table_of(weights, method)) == integer_weights<double>(weights));
    }
  }));
}

TEST(Build, VectorsDoNotChangeTheTable) {
  for (const std::size_t size : {13, 50, 1023, 5002}) {
    for (const std::vector<float>& weights : shapes(size)) {
      std::vector<double> doubles(weights.begin(), weights.end());
      doubles.back() = -0.0;
      const std::vector<Row> of_floats = table_of(weights);
      const std::vector<Row> of_doubles = table_of(doubles);
      testing::at_every_simd_level([&] {
        EXPECT_TRUE(table_of(weights) == of_floats);
        EXPECT_TRUE(table_of(doubles) == of_doubles);
      });
    }
  }
}

// Only the vector code defers sections. The steeper laws have sections with too few heavies.
TEST(Build, DeferringSectionsDoesNotChangeTheTable) {
  for (const double exponent : {0.5, 1.0, 1.3, 1.5}) {
    std::vector<double> doubles(70001);
    for (std::size_t i = 0; i < doubles.size(); ++i) {
      doubles[i] = std::pow(static_cast<double>(i + 1), -exponent);
    }
    std::ranges::shuffle(doubles, std::mt19937(1));
    const std::vector<float> floats(doubles.begin(), doubles.end());
    use_simd("scalar");
    const std::vector<Row> of_floats = table_of(floats);
    const std::vector<Row> of_doubles = table_of(doubles);
    testing::at_every_simd_level([&] {
      EXPECT_TRUE(table_of(floats, Method::kPsaPlus, 2) == of_floats) << exponent;
      EXPECT_TRUE(table_of(doubles, Method::kPsaPlus, 2) == of_doubles) << exponent;
      if (exponent != 1.0 || simd_level() != "avx2") return;
      SectionPlan plan;
      plan.make<double>(doubles, 1);
      std::size_t deferred = 0;
      for (std::size_t s = 0; s < plan.sums.size(); ++s)
        deferred += plan.certain_deficit(s) > 0 ? 1 : 0;
      EXPECT_GT(deferred, plan.sums.size() / 2);
    });
  }
}

TEST(Build, ThreadsDoNotChangeTheTable) {
  for (const std::vector<float>& weights : shapes(200001)) {
    for (const Method method : {Method::kPsa, Method::kPsaPlus}) {
      const std::vector<Row> serial = table_of(weights, method);
      EXPECT_TRUE(table_of(weights, method, 2) == serial);
      EXPECT_TRUE(table_of(weights, method, 7) == serial);
    }
  }
}

TEST(Build, PsaPlusPacksWithinSections) {
  const std::vector<float> weights = shapes(200001)[1];
  const auto share_within_sections = [&](Method method) {
    const std::vector<Row> rows = table_of(weights, method);
    double within = 0;
    for (std::size_t i = 0; i < rows.size(); ++i) {
      within += rows[i].alias / kSectionSize == i / kSectionSize ? 1 : 0;
    }
    return within / static_cast<double>(rows.size());
  };
  EXPECT_GT(share_within_sections(Method::kPsaPlus), 0.9);
  EXPECT_LT(share_within_sections(Method::kPsa), 0.9);
}

TEST(Split, OneSplitForEveryRowGivesTheSequentialTable) {
  for (const std::vector<float>& weights : shapes(777)) {
    const std::span<const float> view = weights;
    SectionLists room;
    std::vector<Row> rows(weights.size());
    const Lists lists = room.fill(
        Section<float>{view, 0, sum_vectorised(view), weights.size() * kRowMass}, rows.data());
    for (std::uint32_t row = 777; row > 0; --row) {
      pack(lists, row - 1, row, rows.data());
    }
    EXPECT_TRUE(rows == table_of(weights, Method::kPsa));
  }
}

TEST(BuildBatch, EqualsTheTablesBuiltAlone) {
  for (const Method method : kMethods) {
    std::vector<float> all;
    std::vector<std::uint64_t> offsets = {0};
    std::vector<Row> expected;
    for (const std::size_t size : kSizes) {
      for (const std::vector<float>& weights : shapes(size)) {
        all.insert(all.end(), weights.begin(), weights.end());
        offsets.push_back(all.size());
        std::ranges::copy(table_of(weights, method), std::back_inserter(expected));
      }
    }
    std::vector<Row> rows(all.size());
    build_batch<float>(all, offsets, rows, method, 3);
    EXPECT_TRUE(rows == expected);
  }
}

TEST(Build, BadWeightsAreNamed) {
  const auto refusal = [](const std::vector<float>& weights, const char* message) {
    for (const Method method : kMethods) {
      EXPECT_THAT([&] { table_of(weights, method); }, ThrowsMessage<Error>(HasSubstr(message)));
    }
  };
  refusal({1, -2}, "weight 1 is negative");
  refusal({1, 1, std::nanf("")}, "weight 2 is NaN");
  refusal({std::numeric_limits<float>::infinity()}, "weight 0 is infinite");
  refusal({0, 0}, "all 2 weights are zero");
  refusal({}, "at least one");
  std::vector<float> many(100000, 1);
  many[99999] = -1;
  refusal(many, "weight 99999 is negative");
  EXPECT_THAT([] { check_sizes(kMaxItems + 1, kMaxItems + 1); },
              ThrowsMessage<Error>(HasSubstr("the limit is 2147483647")));
}

TEST(BuildBatch, BadTablesAreNamed) {
  const std::vector<float> weights = {1, 2, 0, 0, 3};
  std::vector<Row> rows(weights.size());
  const auto with = [&](const std::vector<std::uint64_t>& offsets) {
    return [&, offsets] { build_batch<float>(weights, offsets, rows, Method::kAuto, 2); };
  };
  EXPECT_THAT(with({0, 2, 4, 5}), ThrowsMessage<Error>(HasSubstr("table 1: all 2 weights")));
  EXPECT_THAT(with({0, 5, 5}), ThrowsMessage<Error>(HasSubstr("table 1: no weights")));
  EXPECT_THAT(with({0, 4}), ThrowsMessage<Error>(HasSubstr("offsets must rise from 0 to 5")));
}

}  // namespace
}  // namespace ldatrain::alias::cpu
