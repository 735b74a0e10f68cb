#pragma once

#include <cstdint>
#include <cub/block/block_scan.cuh>
#include <cub/warp/warp_scan.cuh>
#include <type_traits>

#include "alias/cuda/launch.cuh"

namespace ldatrain::alias::cuda {

/// Threads that work together: a warp if there are 32, else the whole block. All of them must make
/// every call. Each group needs a Storage of its own in shared memory.
template <std::uint32_t kThreads>
class Group {
  using Scan =
      std::conditional_t<kThreads == kWarp, cub::WarpScan<std::uint64_t>,
                         cub::BlockScan<std::uint64_t, kThreads, cub::BLOCK_SCAN_WARP_SCANS>>;

 public:
  using Storage = Scan::TempStorage;
  static constexpr std::uint32_t kSize = kThreads;

  struct Sums {
    std::uint64_t before;  ///< Of the threads of lower rank.
    std::uint64_t all;
  };

  __device__ explicit Group(Storage& storage) : storage_(storage) {}

  __device__ static std::uint32_t rank() { return threadIdx.x % kThreads; }

  __device__ static void sync() {
    if constexpr (kThreads == kWarp) {
      __syncwarp();
    } else {
      __syncthreads();
    }
  }

  __device__ Sums sum(std::uint64_t value) const {
    Sums sums{};
    Scan(storage_).ExclusiveSum(value, sums.before, sums.all);
    sync();
    return sums;
  }

  __device__ std::uint64_t max(std::uint64_t value) const {
    std::uint64_t largest = 0;
    Scan(storage_).InclusiveScan(
        value, value, [](std::uint64_t a, std::uint64_t b) { return a < b ? b : a; }, largest);
    sync();
    return largest;
  }

 private:
  Storage& storage_;
};

}  // namespace ldatrain::alias::cuda
