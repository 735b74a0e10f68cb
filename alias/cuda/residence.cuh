#pragma once

#include <cstdint>

#include "alias/cuda/launch.cuh"
#include "alias/table.hpp"

/// How the sectioned samplers keep a section close: the one thing in which they differ.
namespace ldatrain::alias::cuda {

inline constexpr std::uint32_t kMostThreads = 1024;

/// Shared memory that the samplers keep for their own variables, beside a section.
inline constexpr std::uint32_t kOwnSharedBytes = 256;

/// The block of `sampler`, with `kernel` set up for it. `section_bytes` matters for kShared.
template <class Kernel>
Shape section_block(Kernel kernel, Sampler sampler, std::uint32_t section_bytes) {
  Shape shape{1, sampler == Sampler::kSectioned ? 256 : kMostThreads};
  int carve_out = cudaSharedmemCarveoutMaxL1;
  const Limits limits = device_limits();
  if (sampler == Sampler::kShared) {
    shape.shared_bytes = section_bytes;
    carve_out = cudaSharedmemCarveoutDefault;
    check(cudaFuncSetAttribute(kernel, cudaFuncAttributeMaxDynamicSharedMemorySize,
                               static_cast<int>(section_bytes)),
          "reserving shared memory");
  } else if (sampler == Sampler::kLimited && limits.threads_per_processor >= 2 * kMostThreads) {
    // Shared memory comes out of the cache. So where a second block would fit, ask for the least
    // that a multiprocessor can set aside, and leave just over half of that unused.
    constexpr std::uint32_t kLeastCarveOut = 8 * 1024;
    shape.shared_bytes = (kLeastCarveOut / 2) + 1;
    carve_out = static_cast<int>(100 * kLeastCarveOut / limits.shared_per_processor);
  }
  check(cudaFuncSetAttribute(kernel, cudaFuncAttributePreferredSharedMemoryCarveout, carve_out),
        "setting the carve-out");
  return shape;
}

/// Copies rows to the block's dynamic shared memory, all threads together.
__device__ inline const Row* stage_rows(const Row* rows, std::uint32_t size) {
  Row* staged = dynamic_shared<Row>();
  for (std::uint32_t i = threadIdx.x; i < size; i += blockDim.x) staged[i] = rows[i];
  __syncthreads();
  return staged;
}

}  // namespace ldatrain::alias::cuda
