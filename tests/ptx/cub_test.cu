// Real CUB primitives, against the standard library.
#include <gtest/gtest.h>

#include <algorithm>
#include <cub/block/block_reduce.cuh>
#include <cub/block/block_scan.cuh>
#include <cub/device/device_radix_sort.cuh>
#include <cub/device/device_scan.cuh>
#include <cub/device/device_select.cuh>
#include <numeric>
#include <random>

#include "alias/cuda/launch.cuh"
#include "tests/support/device.hpp"

namespace ldatrain::alias::cuda {
namespace {

using Cub = testing::DeviceTest;
using testing::under_each_schedule;
using Values = std::vector<std::uint32_t>;

Values random_values(std::size_t size) {
  std::mt19937 random(size);
  Values values(size);
  std::ranges::generate(values, [&] { return static_cast<std::uint32_t>(random()); });
  return values;
}

/// Runs `algorithm(scratch, bytes, in, out)` in CUB's two steps, and returns `out`.
template <class Algorithm>
Values run(const Values& values, const Algorithm& algorithm) {
  const DeviceArray<std::uint32_t> in = upload(values, nullptr);
  const DeviceArray<std::uint32_t> out(values.size());
  std::size_t bytes = 0;
  check(algorithm(nullptr, bytes, in.data(), out.data()), "sizing");
  const DeviceArray<std::byte> scratch(bytes);
  check(algorithm(scratch.data(), bytes, in.data(), out.data()), "running");
  return download(out.span(), nullptr);
}

constexpr int kThreads = 192;

__global__ void scan_and_reduce(std::uint32_t* values, std::uint32_t* least) {
  using Scan = cub::BlockScan<std::uint32_t, kThreads>;
  using Reduce = cub::BlockReduce<std::uint32_t, kThreads>;
  __shared__ Scan::TempStorage scan;
  __shared__ Reduce::TempStorage reduce;
  const std::uint32_t value = values[threadIdx.x];
  Scan(scan).InclusiveSum(value, values[threadIdx.x]);
  const std::uint32_t reduced =
      Reduce(reduce).Reduce(value, [](std::uint32_t a, std::uint32_t b) { return min(a, b); });
  if (threadIdx.x == 0) *least = reduced;
}

TEST_F(Cub, BlockScanAndReduce) {
  const Values values = random_values(kThreads);
  Values sums(kThreads);
  std::inclusive_scan(values.begin(), values.end(), sums.begin());
  under_each_schedule([&] {
    const DeviceArray<std::uint32_t> array = upload(values, nullptr);
    const DeviceArray<std::uint32_t> least(1);
    launch("scan_and_reduce", scan_and_reduce, {1, kThreads}, nullptr, array.data(), least.data());
    EXPECT_EQ(download(array.span(), nullptr), sums);
    EXPECT_EQ(download(least.span(), nullptr).front(), std::ranges::min(values));
  });
}

TEST_F(Cub, DeviceScan) {
  const Values values = random_values(100'003);
  Values sums(values.size());
  std::exclusive_scan(values.begin(), values.end(), sums.begin(), 0U);
  under_each_schedule([&] {
    EXPECT_TRUE(sums == run(values, [&](void* scratch, std::size_t& bytes, auto* in, auto* out) {
                  return cub::DeviceScan::ExclusiveSum(scratch, bytes, in, out,
                                                       static_cast<int>(values.size()));
                }));
  });
}

struct IsOdd {
  __host__ __device__ bool operator()(std::uint32_t value) const { return value % 2 != 0; }
};

TEST_F(Cub, DeviceSelect) {
  const Values values = random_values(30'001);
  Values odd;
  std::ranges::copy_if(values, std::back_inserter(odd), IsOdd());
  const DeviceArray<std::uint32_t> count(1);
  under_each_schedule([&] {
    Values selected = run(values, [&](void* scratch, std::size_t& bytes, auto* in, auto* out) {
      return cub::DeviceSelect::If(scratch, bytes, in, out, count.data(), 30'001, IsOdd());
    });
    selected.resize(download(count.span(), nullptr).front());
    EXPECT_TRUE(selected == odd);
  });
}

TEST_F(Cub, DeviceRadixSort) {
  const Values values = random_values(20'011);
  Values sorted = values;
  std::ranges::sort(sorted);
  under_each_schedule([&] {
    EXPECT_TRUE(sorted == run(values, [&](void* scratch, std::size_t& bytes, auto* in, auto* out) {
                  return cub::DeviceRadixSort::SortKeys(scratch, bytes, in, out, 20'011);
                }));
  });
}

}  // namespace
}  // namespace ldatrain::alias::cuda
