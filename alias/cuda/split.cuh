#pragma once

#include <cstdint>

#include "alias/cuda/launch.cuh"
#include "alias/psa.hpp"

/// The split step: where each thread of the pack step starts.
namespace ldatrain::alias::cuda {

/// A table's lists and their splits. Only the device knows how long the lists are.
struct SplitLists {
  Lists storage;
  const Totals* totals;
  std::uint32_t* splits;  ///< [count] The heavies before each split.
  std::uint32_t count;
  std::uint32_t fewest_rows;  ///< From one split to the next.

  __device__ Lists lists() const {
    return {storage.items, storage.ends, storage.top, totals->lights, totals->heavies};
  }
  __device__ std::uint32_t rows_before(const Lists& all, std::uint64_t split) const {
    const std::uint32_t each = max(fewest_rows, (all.size() + count - 1) / count);
    return static_cast<std::uint32_t>(min(split * each, std::uint64_t{all.size()}));
  }
  __device__ Split at(const Lists& all, std::uint64_t split) const {
    const std::uint32_t rows = rows_before(all, split);
    const std::uint32_t heavies = rows == all.size() ? all.heavies : splits[split];
    return {rows - heavies, heavies};
  }
};

/// A search policy narrows the range that holds a block's splits, from `first_rows` to
/// `last_rows`. Each thread then finds its own by binary search.
struct BinarySearch {
  __device__ static SplitRange narrow(const Lists& /*lists*/, std::uint32_t /*first_rows*/,
                                      std::uint32_t /*last_rows*/, SplitRange range) {
    return range;
  }
};

/// Each of the block's p threads tests one pivot against the first and the last split.
struct PartialParySearch {
  __device__ static SplitRange narrow(const Lists& lists, std::uint32_t first_rows,
                                      std::uint32_t last_rows, SplitRange range) {
    const std::uint32_t p = blockDim.x;
    for (bool shrinking = true; shrinking && range.high - range.low >= p;) {
      const std::uint32_t step = (range.high - range.low) / p;
      const auto pivot = [range, step](std::uint32_t t) { return range.low + (t * step); };
      const std::uint32_t below =
          __syncthreads_count(has_heavies(lists, first_rows, pivot(threadIdx.x)) ? 1 : 0);
      const std::uint32_t reached =
          __syncthreads_count(has_heavies(lists, last_rows, pivot(threadIdx.x)) ? 1 : 0);
      range = {pivot(below - 1), reached < p ? pivot(reached) - 1 : range.high};
      // Another round pays only while the gaps between pivots outweigh the splits' own spread.
      shrinking = reached - below < 2;
    }
    return range;
  }
};

template <class Search>
__global__ void find_splits(SplitLists job) {
  const Lists lists = job.lists();
  const std::uint64_t first = grid_rank() - threadIdx.x;
  const std::uint32_t first_rows = job.rows_before(lists, first);
  const std::uint32_t last_rows = job.rows_before(lists, first + blockDim.x - 1);
  if (first_rows == lists.size()) return;
  const SplitRange range =
      Search::narrow(lists, first_rows, last_rows,
                     {split_range(lists, first_rows).low, split_range(lists, last_rows).high});
  const std::uint32_t rows = job.rows_before(lists, grid_rank());
  if (rows < lists.size()) job.splits[grid_rank()] = split(lists, rows, range).heavy;
}

}  // namespace ldatrain::alias::cuda
