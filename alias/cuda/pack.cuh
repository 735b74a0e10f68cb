#pragma once

#include <cstdint>

#include "alias/cuda/split.cuh"

/// The pack step. Every variant runs Packer::step; they differ in where an entry comes from.
namespace ldatrain::alias::cuda {

struct PackJob {
  SplitLists split_lists;
  const std::uint64_t* weights;  ///< By item, for the variants whose lists do not carry them.
  Row* rows;
};

/// Entries from the lists, or from a copy of a part of each.
template <bool kCarriesWeights>
struct Source {
  const std::uint32_t* items;
  const std::uint64_t* values;  ///< The `ends` beside the items, or else the weights by item.
  std::uint32_t last_slot;      ///< The one past the heavies.
  std::uint32_t light_shift;    ///< A slot, less its place in the copy.
  std::uint32_t heavy_shift;

  __device__ Entry fetch(bool is_heavy, std::uint32_t slot, std::uint64_t before) const {
    const std::uint32_t place = slot - (is_heavy ? heavy_shift : light_shift);
    const std::uint32_t item = items[place];
    if constexpr (kCarriesWeights) {
      return {item, values[place]};
    } else {
      const std::uint64_t surplus = values[item] - kRowMass;
      return {item, slot == last_slot ? Lists::kEndless : before + (is_heavy ? surplus : -surplus)};
    }
  }
};

/// One thread's rows.
struct Share {
  Packer packer;
  std::uint32_t rows = 0;

  __device__ Share(const SplitLists& job, const Lists& lists)
      : rows(job.rows_before(lists, grid_rank() + 1) - job.rows_before(lists, grid_rank())) {
    if (rows > 0) packer = Packer(lists, job.at(lists, grid_rank()));
  }
};

/// Reads the lists, and then the weights, from global memory.
struct BaselinePack {
  static constexpr std::uint32_t kThreads = 256;
  static constexpr std::uint32_t kRows = 32;
  static constexpr bool kMoreRowsAllowed = true;
  static constexpr bool kNeedsWeights = true;

  __device__ static void run(const PackJob& job, const Lists& lists) {
    const Source<false> source{lists.items, job.weights, lists.top - lists.heavies, 0, 0};
    for (Share share(job.split_lists, lists); share.rows > 0; --share.rows) {
      share.packer.step(source, job.rows);
    }
  }
};

/// The block first copies its part of both lists to shared memory, which bounds its rows.
template <bool kCarriesWeights>
struct SharedPack {
  static constexpr std::uint32_t kThreads = 256;
  static constexpr std::uint32_t kRows = 9;  ///< Odd, so that threads start in different banks.
  static constexpr bool kMoreRowsAllowed = false;
  static constexpr bool kNeedsWeights = !kCarriesWeights;

  __device__ static void run(const PackJob& job, const Lists& lists) {
    __shared__ std::uint32_t items[kThreads * kRows];
    __shared__ std::uint64_t ends[kCarriesWeights ? kThreads * kRows : 1];
    const Split first = job.split_lists.at(lists, grid_rank() - threadIdx.x);
    const Split last = job.split_lists.at(lists, grid_rank() - threadIdx.x + kThreads);
    const std::uint32_t lights = last.light - first.light;
    // A heavy is fetched when the one before it gets its row.
    const Source<kCarriesWeights> source{items, kCarriesWeights ? ends : job.weights,
                                         lists.top - lists.heavies, first.light,
                                         lists.top - last.heavy - lights};
    for (std::uint32_t i = threadIdx.x; i < lights + last.heavy - first.heavy; i += kThreads) {
      const std::uint32_t slot = i + (i < lights ? source.light_shift : source.heavy_shift);
      items[i] = lists.items[slot];
      if constexpr (kCarriesWeights) ends[i] = lists.ends[slot];
    }
    __syncthreads();
    for (Share share(job.split_lists, lists); share.rows > 0; --share.rows) {
      share.packer.step(source, job.rows);
    }
  }
};

/// Each thread has a window on each list in shared memory, which its warp refills as needed. So a
/// thread can have any number of rows, and few splits are needed.
struct ChunkedPack {
  static constexpr std::uint32_t kThreads = 128;
  static constexpr std::uint32_t kRows = 32;
  static constexpr bool kMoreRowsAllowed = true;
  static constexpr bool kNeedsWeights = false;

  static constexpr std::uint32_t kChunk = 8;
  static constexpr std::uint32_t kStride = (2 * kChunk) + 1;  ///< Odd, to spread the banks.

  struct Storage {
    std::uint32_t items[kThreads * kStride];
    std::uint64_t ends[kThreads * kStride];
  };

  /// Gives each lane that `wants` it the kChunk slots from its `start` on, at `offset` in its part
  /// of the storage. Neighbouring lanes read neighbouring slots.
  __device__ static void load(const Lists& lists, Storage& storage, bool wants, std::uint32_t start,
                              std::uint32_t offset) {
    const std::uint32_t wanting = __ballot_sync(kAllLanes, wants ? 1 : 0);
    if (wanting == 0) return;
#pragma unroll 2
    for (std::uint32_t worker = lane() / kChunk; worker < kWarp; worker += kWarp / kChunk) {
      const std::uint32_t slot =
          __shfl_sync(kAllLanes, start, static_cast<int>(worker)) + (lane() % kChunk);
      if (((wanting >> worker) & 1) == 0 || slot > lists.top) continue;
      const std::uint32_t place =
          ((threadIdx.x - lane() + worker) * kStride) + offset + (lane() % kChunk);
      storage.items[place] = lists.items[slot];
      storage.ends[place] = lists.ends[slot];
    }
  }

  __device__ static void run(const PackJob& job, const Lists& lists) {
    __shared__ Storage storage;
    Share share(job.split_lists, lists);
    Packer& packer = share.packer;
    // The first slot of each window; to begin with, both count as used up.
    std::uint32_t light_start = packer.next_slot(false) - kChunk;
    std::uint32_t heavy_start = packer.next_slot(true) + 1;
    const auto used = [&](bool is_heavy) {
      return is_heavy ? heavy_start + kChunk - 1 - packer.next_slot(true)
                      : packer.next_slot(false) - light_start;
    };
    while (__any_sync(kAllLanes, share.rows > 0 ? 1 : 0) != 0) {
      const bool wants_lights = share.rows > 0 && 3 * used(false) > 2 * kChunk;
      const bool wants_heavies = share.rows > 0 && 3 * used(true) > 2 * kChunk;
      if (wants_lights) light_start = packer.next_slot(false);
      if (wants_heavies) heavy_start = packer.next_slot(true) + 1 - kChunk;
      load(lists, storage, wants_lights, light_start, 0);
      load(lists, storage, wants_heavies, heavy_start, kChunk);
      __syncwarp();
      const std::uint32_t mine = threadIdx.x * kStride;
      const Source<true> source{storage.items, storage.ends, 0, light_start - mine,
                                heavy_start - mine - kChunk};
      for (; share.rows > 0 && used(packer.heavy_is_next()) < kChunk; --share.rows) {
        packer.step(source, job.rows);
      }
      __syncwarp();
    }
  }
};

template <class Pack>
__global__ void __launch_bounds__(Pack::kThreads) pack_table(PackJob job) {
  const Lists lists = job.split_lists.lists();
  if (job.split_lists.rows_before(lists, grid_rank() - threadIdx.x) == lists.size()) return;
  Pack::run(job, lists);
}

}  // namespace ldatrain::alias::cuda
