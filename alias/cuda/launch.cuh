#pragma once

#include <algorithm>
#include <cstdint>
#include <string>

#include "alias/cuda/runtime.hpp"
#include "alias/portable.hpp"

namespace ldatrain::alias::cuda {

inline constexpr std::uint32_t kWarp = 32;
inline constexpr std::uint32_t kAllLanes = ~0U;

struct Shape {
  dim3 blocks;
  std::uint32_t threads;
  std::uint32_t shared_bytes = 0;
};

/// Queues a kernel, unless it has no blocks. `name` is for the error.
template <class... Parameters, class... Arguments>
void launch(const char* name, void (*kernel)(Parameters...), Shape shape, cudaStream_t stream,
            const Arguments&... arguments) {
  if (shape.blocks.x == 0) return;
  cudaLaunchConfig_t config{};
  config.gridDim = shape.blocks;
  config.blockDim = shape.threads;
  config.dynamicSmemBytes = shape.shared_bytes;
  config.stream = stream;
  const cudaError_t result = cudaLaunchKernelEx(&config, kernel, arguments...);
  if (result != cudaSuccess) check(result, std::string("launching the kernel ") + name);
}

/// A block for each `per_block` of `size` things.
inline Shape covering(std::uint64_t size, std::uint32_t per_block, std::uint32_t threads) {
  return {static_cast<std::uint32_t>(divide_up(size, per_block)), threads};
}

/// `shape` with no more blocks than the device runs at once, for a kernel that loops over its work.
template <class Kernel>
Shape resident(Kernel kernel, Shape shape) {
  int each = 0;
  check(cudaOccupancyMaxActiveBlocksPerMultiprocessor(
            &each, kernel, static_cast<int>(shape.threads), shape.shared_bytes),
        "sizing a launch");
  shape.blocks.x = std::min(shape.blocks.x, std::max(each, 1) * device_limits().processors);
  return shape;
}

__device__ inline std::uint32_t lane() { return threadIdx.x % kWarp; }

/// This thread's number in the grid, and the grid's size.
__device__ inline std::uint64_t grid_rank() {
  return (std::uint64_t{blockIdx.x} * blockDim.x) + threadIdx.x;
}
__device__ inline std::uint64_t grid_size() { return std::uint64_t{gridDim.x} * blockDim.x; }

/// The block's dynamic shared memory.
template <class T>
__device__ T* dynamic_shared() {
  extern __shared__ uint4 memory[];
  return reinterpret_cast<T*>(memory);
}

/// CUDA's 64-bit atomics take this type, which std::uint64_t is not.
__device__ inline unsigned long long* as_atomic(std::uint64_t* value) {
  return reinterpret_cast<unsigned long long*>(value);
}

}  // namespace ldatrain::alias::cuda
