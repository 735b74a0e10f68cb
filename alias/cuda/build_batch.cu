// Most tables of a batch are tiny and a few are large, so a thread, a warp or a block takes a
// table.
#include "alias/cuda/build.hpp"
#include "alias/cuda/scratch.cuh"
#include "alias/cuda/warp_build.cuh"

namespace ldatrain::alias::cuda {
namespace {

constexpr std::uint32_t kThreadRows = 8;
constexpr std::uint32_t kWarpRows = 128;
constexpr std::uint32_t kThreads = 128;  ///< Of the kernels for threads and for warps.

struct Scratch {
  Status* status;
  std::uint32_t* queued;  ///< [2] How many tables wait for a warp, and how many for a block.
  std::uint32_t* queue;   ///< [tables] The former from the front, the latter from the back.
  std::uint32_t* items;   ///< The lists of tables of several sections, each with a slot to spare.
  std::uint64_t* ends;

  Scratch(Arena& arena, std::size_t weights, const BatchLayout& layout)
      : status(arena.take<Status>(1).data()),
        queued(arena.take<std::uint32_t>(2).data()),
        queue(arena.take<std::uint32_t>(layout.offsets.size()).data()),
        items(arena.take<std::uint32_t>(slots(weights, layout)).data()),
        ends(arena.take<std::uint64_t>(slots(weights, layout)).data()) {}

  static std::size_t slots(std::size_t weights, const BatchLayout& layout) {
    return layout.largest_table > kSectionSize ? weights + (weights / kSectionSize) + 1 : 0;
  }
};

template <class Weight>
struct Table {
  std::uint32_t number;
  std::uint64_t start;
  std::uint32_t size;
  const Weight* weights;
  Row* rows;
};

template <class Weight>
struct Batch {
  const Weight* weights;
  Row* rows;
  std::uint64_t items;
  const std::uint64_t* offsets;
  const std::uint32_t* sizes;
  std::uint32_t tables;
  std::uint32_t largest_table;
  bool greedy;
  Scratch scratch;

  __device__ std::uint64_t size_of(std::uint32_t t) const {
    return sizes != nullptr ? sizes[t] : offsets[t + 1] - offsets[t];
  }
  __device__ Table<Weight> table(std::uint32_t t) const {
    const std::uint64_t start = offsets[t];
    return {t, start, static_cast<std::uint32_t>(size_of(t)), weights + start, rows + start};
  }
  __device__ void refuse(const Table<Weight>& bad) const {
    scratch.status->report(bad.number, find_fault(bad.weights, bad.size));
  }
};

/// A thread checks a table's extent, and builds it if it is tiny, else queues it.
template <class Weight>
__global__ void __launch_bounds__(kThreads) build_by_threads(Batch<Weight> batch) {
  __shared__ std::uint32_t items[kThreads][kThreadRows + 1];
  __shared__ std::uint64_t ends[kThreads][kThreadRows + 1];
  if (grid_rank() >= batch.tables) return;
  const auto t = static_cast<std::uint32_t>(grid_rank());
  const Scratch& scratch = batch.scratch;
  const std::uint64_t size = batch.size_of(t);
  const std::uint64_t end = batch.offsets[t + 1];
  if (end > batch.items || end < batch.offsets[t] || size > end - batch.offsets[t]) {
    scratch.status->report(t, {Fault::Kind::kBadOffsets, 0});
  } else if (size > batch.largest_table) {
    scratch.status->report(t, {Fault::Kind::kTooManyForBatch, size});
  } else if (size > kWarpRows) {
    scratch.queue[batch.tables - 1 - atomicAdd(&scratch.queued[1], 1)] = t;
  } else if (size > kThreadRows) {
    scratch.queue[atomicAdd(&scratch.queued[0], 1)] = t;
  } else {
    const Table<Weight> table = batch.table(t);
    const Lists lists{items[threadIdx.x], ends[threadIdx.x], kThreadRows};
    if (!build_serially(table.weights, table.size, lists, table.rows)) batch.refuse(table);
  }
}

template <class Weight>
__global__ void __launch_bounds__(kThreads) build_by_warps(Batch<Weight> batch) {
  __shared__ std::uint32_t items[kThreads / kWarp][kWarpRows + 1];
  __shared__ std::uint64_t ends[kThreads / kWarp][kWarpRows + 1];
  const Lists lists{items[threadIdx.x / kWarp], ends[threadIdx.x / kWarp], kWarpRows};
  for (std::uint64_t i = grid_rank() / kWarp; i < batch.scratch.queued[0];
       i += grid_size() / kWarp) {
    const Table<Weight> table = batch.table(batch.scratch.queue[i]);
    if (!build_in_warp(table.weights, table.size, lists, table.rows) && lane() == 0)
      batch.refuse(table);
  }
}

template <class Weight>
__device__ void build_one_section(const SectionBlock& block, const Batch<Weight>& batch,
                                  const Table<Weight>& table) {
  const SectionSum sum = block.sum_weights(table.weights, table.size);
  if (sum.sum == 0) {
    if (threadIdx.x == 0) batch.refuse(table);
    return;
  }
  const std::uint64_t mass = std::uint64_t{table.size} * kRowMass;
  block.pack_rows(block.fill(table.weights, table.size, 0, sum, mass), table.size, table.rows);
}

/// The steps of build(), one section after another.
template <class Weight>
__device__ void build_sections(const SectionBlock& block, const Batch<Weight>& batch,
                               const Table<Weight>& table) {
  __shared__ SectionSum sums[kMaxSmallTable / kSectionSize];
  __shared__ std::uint64_t masses[kMaxSmallTable / kSectionSize];
  const auto sections = static_cast<std::uint32_t>(section_count(table.size));
  for (std::uint32_t s = 0; s < sections; ++s) {
    const SectionSum sum =
        block.sum_weights(table.weights + (s * kSectionSize), section_size(table.size, s));
    if (threadIdx.x == 0) sums[s] = sum;
  }
  __syncthreads();
  if (!block.plan(table.weights, table.size, sums, masses, batch.scratch.status, table.number))
    return;
  __syncthreads();

  const std::uint64_t slot = table.start + (table.start / kSectionSize);
  Lists all{batch.scratch.items + slot, batch.scratch.ends + slot, table.size};
  Totals totals{};
  for (std::uint32_t s = 0; s < sections; ++s) {
    const std::uint32_t first = s * kSectionSize;
    const Lists section =
        block.fill(table.weights + first, section_size(table.size, s), first, sums[s], masses[s]);
    const Leftover leftover(section, block.pack_greedily(section, batch.greedy, table.rows));
    leftover.copy(all, totals, threadIdx.x, SectionBlock::kSize);
    totals = totals + leftover.totals();
  }
  all.lights = totals.lights;
  all.heavies = totals.heavies;
  if (threadIdx.x == 0) all.seal();
  __syncthreads();
  block.pack_rows(all, all.size(), table.rows);
}

/// With a least number of blocks, the compiler does not spill registers to fit more of them.
template <class Weight>
__global__ void __launch_bounds__(SectionBlock::kSize, 1) build_by_blocks(Batch<Weight> batch) {
  __shared__ SectionBlock::Storage storage;
  const SectionBlock block(storage);
  for (std::uint32_t i = blockIdx.x; i < batch.scratch.queued[1]; i += gridDim.x) {
    const Table<Weight> table = batch.table(batch.scratch.queue[batch.tables - 1 - i]);
    if (table.size <= kSectionSize) {
      build_one_section(block, batch, table);
    } else {
      build_sections(block, batch, table);
    }
  }
}

}  // namespace

std::size_t batch_scratch_bytes(std::size_t items, const BatchLayout& layout) {
  Arena arena;
  const Scratch unused(arena, items, layout);
  return arena.used();
}

template <class Weight>
void build_batch(std::span<const Weight> weights, const BatchLayout& layout, std::span<Row> rows,
                 std::span<std::byte> scratch, cudaStream_t stream, Method method) {
  check_layout(layout);
  if (rows.size() != weights.size()) throw Error("a batch needs one row for each weight");
  Arena arena = checked_arena(scratch, batch_scratch_bytes(weights.size(), layout));
  const Batch<Weight> batch{weights.data(),
                            rows.data(),
                            weights.size(),
                            layout.offsets.data(),
                            layout.sizes.empty() ? nullptr : layout.sizes.data(),
                            static_cast<std::uint32_t>(layout.offsets.size() - 1),
                            std::min(layout.largest_table, kMaxSmallTable),
                            is_greedy(method),
                            Scratch(arena, weights.size(), layout)};
  fill_bytes(std::span(batch.scratch.status, 1), 0xff, stream);
  fill_bytes(std::span(batch.scratch.queued, 2), 0, stream);
  launch("build_by_threads", build_by_threads<Weight>, covering(batch.tables, kThreads, kThreads),
         stream, batch);
  const auto most_above = [&](std::uint32_t size) {
    return batch.largest_table > size ? std::min<std::uint64_t>(batch.tables, weights.size() / size)
                                      : 0;
  };
  launch("build_by_warps", build_by_warps<Weight>,
         resident(build_by_warps<Weight>,
                  covering(most_above(kThreadRows), kThreads / kWarp, kThreads)),
         stream, batch);
  launch("build_by_blocks", build_by_blocks<Weight>,
         resident(build_by_blocks<Weight>, covering(most_above(kWarpRows), 1, SectionBlock::kSize)),
         stream, batch);
}

template void build_batch(std::span<const float>, const BatchLayout&, std::span<Row>,
                          std::span<std::byte>, cudaStream_t, Method);
template void build_batch(std::span<const double>, const BatchLayout&, std::span<Row>,
                          std::span<std::byte>, cudaStream_t, Method);

}  // namespace ldatrain::alias::cuda
