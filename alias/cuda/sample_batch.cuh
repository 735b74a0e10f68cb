#pragma once

#include <cstdint>
#include <span>

#include "alias/cuda/batch_layout.hpp"
#include "alias/cuda/residence.cuh"

/// Sampling from a batch of tables, for callers that draw inside a kernel of their own making.
///
/// A section, which lies between two BatchCuts, is a run of whole tables, but for a table's
/// samples, which can span several. Every sample knows its table beforehand, so nothing is split at
/// random and no order is disturbed.
namespace ldatrain::alias::cuda {

/// One sample that is due.
struct BatchSample {
  std::uint32_t table;
  std::uint64_t number;     ///< Among all samples.
  std::uint64_t in_table;   ///< Among those of its table.
  std::uint64_t first_row;  ///< Of the table, in the batch.
  const Row* rows;          ///< The table's, wherever the sampler keeps them.
  std::uint32_t size;
};

struct SampledBatch {
  static constexpr std::uint64_t kSectionWork = BatchCut::kSectionWork;
  using Cut = BatchCut;

  const Row* rows;
  const std::uint64_t* offsets;
  const std::uint32_t* sizes;
  const std::uint64_t* sample_offsets;
  std::uint32_t tables;
  std::uint64_t samples;
  const Cut* cuts = nullptr;

  /// The cut at this point of the line, a multiple of kSectionWork.
  __device__ Cut cut(std::uint64_t point) const {
    const std::uint64_t number = point / kSectionWork;
    return cuts != nullptr ? cuts[number] : Cut::find(offsets, sample_offsets, tables, number);
  }

  /// Sample `number`, which is of a table from `first` to `last`.
  __device__ BatchSample find(std::uint64_t number, std::uint32_t first, std::uint32_t last) const {
    const std::uint32_t t = partition_point(
        first, last, [&](std::uint32_t i) { return sample_offsets[i + 1] <= number; });
    const std::uint64_t start = offsets[t];
    return {t,
            number,
            number - sample_offsets[t],
            start,
            rows + start,
            sizes != nullptr ? sizes[t] : static_cast<std::uint32_t>(offsets[t + 1] - start)};
  }
};

template <class Draw>
__global__ void sample_batch_baseline(SampledBatch batch, Draw draw) {
  for (std::uint64_t i = grid_rank(); i < batch.samples; i += grid_size()) {
    draw(batch.find(i, 0, batch.tables - 1));
  }
}

/// With kStaged, the tables within the section's first `room` rows are read from shared memory.
template <bool kStaged, class Draw>
__global__ void __launch_bounds__(kMostThreads)
    sample_batch_sections(SampledBatch batch, Draw draw, std::uint32_t room) {
  __shared__ SampledBatch::Cut cuts[2];
  if (threadIdx.x < 2) {
    cuts[threadIdx.x] = batch.cut((blockIdx.x + threadIdx.x) * SampledBatch::kSectionWork);
  }
  __syncthreads();
  const auto [first, begin] = cuts[0];
  const auto [last, end] = cuts[1];
  if (begin == end) return;
  const std::uint64_t first_row = batch.offsets[first];
  const Row* staged = nullptr;
  if constexpr (kStaged) {
    room =
        static_cast<std::uint32_t>(min(std::uint64_t{room}, batch.offsets[last + 1] - first_row));
    staged = stage_rows(batch.rows + first_row, room);
  }
  for (std::uint64_t i = begin + threadIdx.x; i < end; i += blockDim.x) {
    BatchSample sample = batch.find(i, first, last);
    if (kStaged && sample.first_row - first_row + sample.size <= room) {
      sample.rows = staged + (sample.first_row - first_row);
    }
    draw(sample);
  }
}

/// Queues one kernel that calls `draw(BatchSample)` once for each of `samples` samples.
/// A caller that samples one layout often can pass all its BatchCuts, in device memory. Otherwise
/// each block searches for its own.
template <class Draw>
void for_each_sample(std::span<const Row> rows, const BatchLayout& layout,
                     const std::uint64_t* sample_offsets, std::uint64_t samples, Sampler sampler,
                     const Draw& draw, cudaStream_t stream, const BatchCut* cuts = nullptr) {
  if (samples == 0) return;
  const SampledBatch batch{rows.data(),
                           layout.offsets.data(),
                           layout.sizes.empty() ? nullptr : layout.sizes.data(),
                           sample_offsets,
                           static_cast<std::uint32_t>(layout.offsets.size() - 1),
                           samples,
                           cuts};
  if (sampler == Sampler::kBaseline) {
    const auto kernel = sample_batch_baseline<Draw>;
    launch("sample_batch_baseline", kernel, resident(kernel, covering(samples, 256, 256)), stream,
           batch, draw);
    return;
  }
  if (sampler == Sampler::kAuto) sampler = Sampler::kLimited;
  const auto kernel = sampler == Sampler::kShared ? sample_batch_sections<true, Draw>
                                                  : sample_batch_sections<false, Draw>;
  const std::uint32_t bytes = device_limits().shared_per_block - kOwnSharedBytes;
  Shape shape = section_block(kernel, sampler, bytes);
  shape.blocks = covering(rows.size() + samples, SampledBatch::kSectionWork, 0).blocks;
  launch("sample_batch_sections", kernel, shape, stream, batch, draw,
         static_cast<std::uint32_t>(bytes / sizeof(Row)));
}

}  // namespace ldatrain::alias::cuda
