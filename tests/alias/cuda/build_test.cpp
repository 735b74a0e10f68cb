#include "alias/cuda/build.hpp"

#include <gmock/gmock.h>
#include <rapidcheck.h>

#include <limits>

#include "tests/support/device.hpp"
#include "tests/support/weights.hpp"

namespace ldatrain::alias::cuda {
namespace {

using ::testing::HasSubstr;
using testing::shapes;
using testing::table_of;
using ::testing::ThrowsMessage;
using testing::under_each_schedule;
using CudaBuild = testing::DeviceTest;

template <class Weight>
std::vector<Row> built(const std::vector<Weight>& weights, BuildOptions options) {
  const Stream stream = make_stream();
  const DeviceArray<Weight> input = upload(weights, stream.get());
  const DeviceArray<Row> rows(weights.size());
  const DeviceArray<std::byte> scratch(build_scratch_bytes(weights.size(), options));
  build<Weight>(input.span(), rows.span(), scratch.span(), stream.get(), options);
  check_built(scratch.span(), stream.get());
  return download(rows.span(), stream.get());
}

template <class Weight>
std::vector<Row> built(const std::vector<Weight>& weights,
                       const std::vector<std::uint64_t>& offsets, Method method,
                       const std::vector<std::uint32_t>& sizes = {}) {
  const DeviceArray<Weight> input = upload(weights, nullptr);
  const DeviceArray<std::uint64_t> starts = upload(offsets, nullptr);
  const DeviceArray<std::uint32_t> used = upload(sizes, nullptr);
  const DeviceArray<Row> rows = upload(std::vector<Row>(weights.size()), nullptr);
  const BatchLayout layout{starts.span(), used.span()};
  const DeviceArray<std::byte> scratch(batch_scratch_bytes(weights.size(), layout));
  build_batch<Weight>(input.span(), layout, rows.span(), scratch.span(), nullptr, method);
  check_built(scratch.span(), nullptr);
  return download(rows.span(), nullptr);
}

// NOLINTNEXTLINE(misc-multiple-inheritance)
class CudaVariant : public CudaBuild,
                    public ::testing::WithParamInterface<std::tuple<Method, SplitSearch, Packing>> {
 protected:
  static BuildOptions options() {
    return std::apply([](auto... parts) { return BuildOptions{parts...}; }, GetParam());
  }

  template <class Weight>
  static bool is_right(const std::vector<Weight>& weights) {
    const std::vector<Row> rows = built(weights, options());
    return rows == table_of(weights, options().method) &&
           testing::masses_of(rows) == cpu::integer_weights(std::span(weights));
  }
};

TEST_P(CudaVariant, GivesTheCpusTableAtEveryEdge) {
  // Around a chunk, a warp, a section, and the rows of a block of each pack step.
  for (const std::size_t size :
       {1, 2, 7, 8, 9, 31, 32, 33, 1023, 1024, 1025, 2303, 2304, 2305, 4097, 8193}) {
    for (const std::vector<float>& weights : shapes(size)) {
      under_each_schedule([&] { ASSERT_TRUE(is_right(weights)) << size; });
    }
  }
}

TEST_P(CudaVariant, GivesTheCpusTableAcrossManySections) {
  for (const std::size_t shape : {1, 2, 3}) {
    const std::vector<float> weights = shapes(70'001)[shape];
    EXPECT_TRUE(is_right(std::vector<double>(weights.begin(), weights.end()))) << shape;
  }
}

TEST_P(CudaVariant, GivesTheCpusTableForAnySmallNumbers) {
  std::mt19937 random(1);
  for (int round = 0; round < 20; ++round) {
    std::vector<double> weights(1 + (random() % 5000));
    // Small whole numbers make the ties in which a heavy is used up exactly.
    for (double& weight : weights) weight = static_cast<double>(random() % 5);
    for (std::size_t i = 1; round % 2 == 0 && i < weights.size(); i += 2)
      weights[i] = 4 - weights[i - 1];
    weights.back() = 2;
    ASSERT_TRUE(is_right(weights)) << round;
  }
}

INSTANTIATE_TEST_SUITE_P(
    All, CudaVariant,
    ::testing::Combine(::testing::Values(Method::kPsa, Method::kPsaPlus),
                       ::testing::Values(SplitSearch::kBinary, SplitSearch::kPartialPary),
                       ::testing::Values(Packing::kBaseline, Packing::kSharedLists,
                                         Packing::kSharedWeights, Packing::kChunked)),
    [](const auto& variant) {
      return std::apply(
          [](auto... parts) { return (std::to_string(static_cast<int>(parts)) + ...); },
          variant.param);
    });

TEST_F(CudaBuild, ThreadsTakeMoreRowsOnceTheDeviceIsFull) {
  const std::vector<float> weights = shapes(1'500'000)[1];
  for (const Packing packing : {Packing::kBaseline, Packing::kChunked}) {
    EXPECT_TRUE(built(weights, {Method::kPsa, SplitSearch::kPartialPary, packing}) ==
                table_of(weights, Method::kPsa));
  }
}

TEST_F(CudaBuild, ScalesAnyDoublesAsTheCpuDoes) {
  EXPECT_TRUE(rc::check([] {
    const auto bits = *rc::gen::nonEmpty<std::vector<std::uint64_t>>();
    std::vector<double> weights = {std::numeric_limits<double>::denorm_min(), -0.0};
    for (const std::uint64_t pattern : bits) weights.push_back(std::bit_cast<double>(pattern >> 2));
    RC_ASSERT(built(weights, {0, weights.size()}, Method::kAuto) == table_of(weights));
  }));
}

TEST_F(CudaBuild, ABatchGivesTheCpusTables) {
  std::vector<float> all;
  std::vector<std::uint64_t> offsets = {0};
  const auto add = [&](const std::vector<float>& weights) {
    all.insert(all.end(), weights.begin(), weights.end());
    offsets.push_back(all.size());
  };
  for (const std::size_t size :
       {1, 2, 8, 9, 32, 33, 127, 128, 129, 1023, 1024, 1025, 2048, 2049, 5000}) {
    std::ranges::for_each(shapes(size), add);
  }
  add(shapes(65535)[2]);
  add(shapes(65536)[1]);
  for (std::size_t t = 0; t < 1500; ++t) add(shapes(1 + (t * t % 23))[t % 6]);
  for (const Method method : {Method::kPsa, Method::kPsaPlus}) {
    std::vector<Row> expected(all.size());
    cpu::build_batch<float>(all, offsets, expected, method);
    under_each_schedule([&] { EXPECT_TRUE(built(all, offsets, method) == expected); });
  }
}

TEST_F(CudaBuild, ABatchOfHundredsOfThousandsTakesThreeLaunchesAndNoWait) {
  std::vector<std::uint64_t> offsets = {0};
  for (std::uint64_t rank = 1; rank <= 200'000; ++rank)
    offsets.push_back(offsets.back() + 1 + (3000 / rank));
  const std::vector<float> weights = shapes(offsets.back())[1];
  std::vector<Row> expected(weights.size());
  cpu::build_batch<float>(weights, offsets, expected);

  const DeviceArray<float> input = upload(weights, nullptr);
  const DeviceArray<std::uint64_t> starts = upload(offsets, nullptr);
  const DeviceArray<Row> rows(weights.size());
  const DeviceArray<std::byte> scratch(batch_scratch_bytes(weights.size(), {starts.span()}));
  const ptx::Control before = ptx::control() != nullptr ? *ptx::control() : ptx::Control();
  build_batch<float>(input.span(), {starts.span()}, rows.span(), scratch.span(), nullptr);
  if (const ptx::Control* after = ptx::control()) {
    EXPECT_EQ(after->launches, before.launches + 3);
    EXPECT_EQ(after->host_waits, before.host_waits);
    EXPECT_EQ(after->allocations, before.allocations);
  }
  EXPECT_TRUE(download(rows.span(), nullptr) == expected);
}

TEST_F(CudaBuild, TablesNeedNotFillTheirRoom) {
  const std::vector<float> weights = {1, 3, -1, -1, 2, 1, 5};
  std::vector<Row> expected = table_of<float>({1, 3});
  expected.resize(4);
  std::ranges::copy(table_of<float>({2, 1, 5}), std::back_inserter(expected));
  EXPECT_TRUE(built(weights, {0, 4, 7}, Method::kAuto, {2, 3}) == expected);
}

TEST_F(CudaBuild, BadWeightsAreNamed) {
  const auto refusal = [](const std::vector<float>& weights, const std::string& message) {
    EXPECT_THAT([&] { built(weights, {}); }, ThrowsMessage<Error>(::testing::StartsWith(message)));
    std::vector<float> two = {1};
    two.insert(two.end(), weights.begin(), weights.end());
    const std::vector<std::uint64_t> offsets = {0, 1, two.size()};
    EXPECT_THAT([&] { built(two, offsets, Method::kAuto); },
                ThrowsMessage<Error>(HasSubstr("table 1: " + message)));
  };
  refusal({}, "no weights");
  for (const std::size_t size : {3, 100, 1000, 5000}) {
    const std::string last = "weight " + std::to_string(size - 2);
    std::vector<float> weights(size);
    refusal(weights, "all " + std::to_string(size) + " weights are zero");
    weights[size - 1] = -1;
    weights[size - 2] = -2;
    refusal(weights, last + " is negative");
    weights[size - 2] = std::numeric_limits<float>::infinity();
    refusal(weights, last + " is infinite");
    weights[0] = std::nanf("");
    refusal(weights, "weight 0 is NaN");
  }
}

TEST_F(CudaBuild, BadSizesAreNamed) {
  const auto refuses = [](const auto& call, const char* message) {
    EXPECT_THAT(call, ThrowsMessage<Error>(HasSubstr(message)));
  };
  const std::vector<float> many(65537, 1);
  refuses([&] { built(many, {0, 65537}, Method::kAuto); }, "table 0: 65537 weights");
  refuses([&] { built(many, {0, 9, 8, 70000}, Method::kAuto); }, "table 1: its offsets must rise");
  refuses([&] { built(many, {Method::kVose}); }, "sequential");
  refuses([] { build_scratch_bytes(kMaxItems + 1); }, "the limit is 2147483647");
  const DeviceArray<float> weights(4);
  const DeviceArray<Row> rows(4);
  refuses([&] { build<float>(weights.span(), rows.span(), {}, nullptr); }, "scratch has 0 bytes");
}

}  // namespace
}  // namespace ldatrain::alias::cuda
