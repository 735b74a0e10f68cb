#pragma once

#include <cstddef>
#include <cstdint>
#include <span>

#include "alias/cuda/batch_layout.hpp"
#include "alias/cuda/runtime.hpp"
#include "alias/table.hpp"

/// Construction on the GPU, with the CPU's tables as the result. `Weight` is float or double.
///
/// Every span is of device memory. A call checks the sizes, queues its kernels on the stream and
/// returns; it neither allocates nor waits. Scratch memory needs cudaMalloc's alignment but no
/// initial value, and the next call on the same stream can use it again.
namespace ldatrain::alias::cuda {

enum class SplitSearch : std::uint8_t { kBinary, kPartialPary };

enum class Packing : std::uint8_t {
  kBaseline,       ///< Lists of items, and their weights, in global memory.
  kSharedLists,    ///< A block copies its part of the lists to shared memory.
  kSharedWeights,  ///< The same, with the weights carried in the lists.
  kChunked,        ///< Few splits; each thread's part of the lists is loaded in chunks.
};

/// Only the method changes the table.
struct BuildOptions {
  Method method = Method::kAuto;  ///< Not kVose, which is sequential.
  SplitSearch search = SplitSearch::kPartialPary;
  Packing packing = Packing::kChunked;
};

std::size_t build_scratch_bytes(std::size_t items, BuildOptions options = {});

template <class Weight>
void build(std::span<const Weight> weights, std::span<Row> rows, std::span<std::byte> scratch,
           cudaStream_t stream, BuildOptions options = {});

std::size_t batch_scratch_bytes(std::size_t items, const BatchLayout& layout);

/// Aliases count from the start of their own table. There are at most three launches.
template <class Weight>
void build_batch(std::span<const Weight> weights, const BatchLayout& layout, std::span<Row> rows,
                 std::span<std::byte> scratch, cudaStream_t stream, Method method = Method::kAuto);

/// Waits for the stream, and throws Error if the last build with this scratch met bad weights.
/// The rows of a bad table are left as they were.
void check_built(std::span<const std::byte> scratch, cudaStream_t stream);

}  // namespace ldatrain::alias::cuda
