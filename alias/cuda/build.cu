#include <cub/agent/single_pass_scan_operators.cuh>
#include <functional>

#include "alias/cuda/build.hpp"
#include "alias/cuda/pack.cuh"
#include "alias/cuda/scratch.cuh"

namespace ldatrain::alias::cuda {
namespace {

using TileState = cub::ScanTileState<Totals>;

constexpr std::uint32_t kSplitThreads = 256;

/// The scratch of one table.
struct Layout {
  Status* status;
  Totals* totals;
  SectionSum* sums;
  std::uint64_t* masses;
  Lists lists;
  std::uint64_t* weights;  ///< Null unless the pack step reads them.
  std::uint32_t* splits;
  TileState tiles;

  template <class Pack>
  static Layout make(Arena& arena, std::size_t items) {
    const std::size_t sections = section_count(items);
    Layout layout{arena.take<Status>(1).data(),
                  arena.take<Totals>(1).data(),
                  arena.take<SectionSum>(sections).data(),
                  arena.take<std::uint64_t>(sections).data(),
                  {arena.take<std::uint32_t>(items + 1).data(),
                   arena.take<std::uint64_t>(items + 1).data(), static_cast<std::uint32_t>(items)},
                  Pack::kNeedsWeights ? arena.take<std::uint64_t>(items).data() : nullptr,
                  arena.take<std::uint32_t>(divide_up(items, Pack::kRows)).data(),
                  {}};
    std::size_t bytes = 0;
    check(TileState::AllocationSize(static_cast<int>(sections), bytes), "sizing a scan");
    check(layout.tiles.Init(static_cast<int>(sections), arena.take<std::byte>(bytes).data(), bytes),
          "setting up a scan");
    return layout;
  }
};

template <class Weight>
struct Table {
  const Weight* weights;
  std::uint32_t size;
  Row* rows;
  bool greedy;
};

template <class Weight>
__global__ void __launch_bounds__(SectionBlock::kSize)
    sum_sections(Table<Weight> table, Layout layout) {
  __shared__ SectionBlock::Storage storage;
  layout.tiles.InitializeStatus(static_cast<int>(gridDim.x));
  const SectionSum sum = SectionBlock(storage).sum_weights(
      table.weights + (blockIdx.x * kSectionSize), section_size(table.size, blockIdx.x));
  if (threadIdx.x == 0) layout.sums[blockIdx.x] = sum;
}

template <class Weight>
__global__ void __launch_bounds__(SectionBlock::kSize)
    plan_sections(Table<Weight> table, Layout layout) {
  __shared__ SectionBlock::Storage storage;
  if (threadIdx.x == 0) {
    layout.status->code = Status::kGood;
    *layout.totals = {};  // after a fault, the lists stay empty
  }
  SectionBlock(storage).plan(table.weights, table.size, layout.sums, layout.masses, layout.status,
                             Status::kAlone);
}

/// Stores the weight that each item without a row has left.
__device__ void store_weights(const Lists& lists, Split at, std::uint64_t* weights) {
  for (std::uint32_t i = at.light + threadIdx.x; i < lists.lights; i += blockDim.x) {
    weights[lists.items[i]] = kRowMass - (lists.ends[i] - lists.deficit_before(i));
  }
  for (std::uint32_t j = at.heavy + threadIdx.x; j < lists.heavies; j += blockDim.x) {
    const std::uint64_t gone =
        j == at.heavy ? lists.deficit_before(at.light) : lists.excess_before(j);
    weights[lists.items[lists.top - j]] = kRowMass + lists.excess_before(j + 1) - gone;
  }
}

/// The sum of `own` over the blocks before this one, by CUB's decoupled look-back.
__device__ Totals totals_before(const Totals& own, TileState& tiles) {
  using LookBack = cub::TilePrefixCallbackOp<Totals, std::plus<>, TileState>;
  __shared__ LookBack::TempStorage storage;
  __shared__ Totals before;
  if (blockIdx.x == 0) {
    if (threadIdx.x == 0) tiles.SetInclusive(0, own);
    return {};
  }
  if (threadIdx.x < kWarp) {
    const Totals prefix = LookBack(tiles, storage, {}, static_cast<int>(blockIdx.x))(own);
    if (threadIdx.x == 0) before = prefix;
  }
  __syncthreads();
  return before;
}

/// A block scales and partitions a section, packs it greedily for PSA+, and appends what is left.
template <class Weight>
__global__ void __launch_bounds__(SectionBlock::kSize)
    partition(Table<Weight> table, Layout layout) {
  __shared__ SectionBlock::Storage storage;
  if (layout.status->code != Status::kGood) return;
  const SectionBlock block(storage);
  const std::uint32_t first = blockIdx.x * kSectionSize;
  const Lists section = block.fill(table.weights + first, section_size(table.size, blockIdx.x),
                                   first, layout.sums[blockIdx.x], layout.masses[blockIdx.x]);
  const Split end = block.pack_greedily(section, table.greedy, table.rows);
  if (layout.weights != nullptr) store_weights(section, end, layout.weights);
  const Leftover leftover(section, end);
  const Totals before = totals_before(leftover.totals(), layout.tiles);
  leftover.copy(layout.lists, before, threadIdx.x, SectionBlock::kSize);
  if (blockIdx.x + 1 == gridDim.x && threadIdx.x == 0) {
    *layout.totals = before + leftover.totals();
    layout.totals->sealed(layout.lists);
  }
}

template <class Pack>
void split_and_pack(const Layout& layout, Row* rows, SplitSearch search, cudaStream_t stream) {
  const auto most = static_cast<std::uint32_t>(divide_up(layout.lists.top, Pack::kRows));
  Shape shape = covering(most, Pack::kThreads, Pack::kThreads);
  if (Pack::kMoreRowsAllowed) shape = resident(pack_table<Pack>, shape);
  const SplitLists job{layout.lists, layout.totals, layout.splits,
                       std::min(most, shape.blocks.x * Pack::kThreads), Pack::kRows};
  launch(
      "find_splits",
      search == SplitSearch::kBinary ? find_splits<BinarySearch> : find_splits<PartialParySearch>,
      covering(job.count, kSplitThreads, kSplitThreads), stream, job);
  launch("pack_table", pack_table<Pack>, shape, stream, PackJob{job, layout.weights, rows});
}

/// Calls `use` with the policy that `packing` names.
template <class Use>
void with_policy(Packing packing, const Use& use) {
  switch (packing) {
    case Packing::kBaseline:
      return use(BaselinePack());
    case Packing::kSharedLists:
      return use(SharedPack<false>());
    case Packing::kSharedWeights:
      return use(SharedPack<true>());
    case Packing::kChunked:
      return use(ChunkedPack());
  }
}

}  // namespace

std::size_t build_scratch_bytes(std::size_t items, BuildOptions options) {
  check_sizes(items, items);
  Arena arena;
  with_policy(options.packing, [&]<class Pack>(Pack) { Layout::make<Pack>(arena, items); });
  return arena.used();
}

template <class Weight>
void build(std::span<const Weight> weights, std::span<Row> rows, std::span<std::byte> scratch,
           cudaStream_t stream, BuildOptions options) {
  check_sizes(weights.size(), rows.size());
  const Table<Weight> table{weights.data(), static_cast<std::uint32_t>(weights.size()), rows.data(),
                            is_greedy(options.method) && weights.size() > kSectionSize};
  Arena arena = checked_arena(scratch, build_scratch_bytes(weights.size(), options));
  with_policy(options.packing, [&]<class Pack>(Pack) {
    const Layout layout = Layout::make<Pack>(arena, weights.size());
    const Shape sections = covering(weights.size(), kSectionSize, SectionBlock::kSize);
    launch("sum_sections", sum_sections<Weight>, sections, stream, table, layout);
    launch("plan_sections", plan_sections<Weight>, {1, SectionBlock::kSize}, stream, table, layout);
    launch("partition", partition<Weight>, sections, stream, table, layout);
    split_and_pack<Pack>(layout, rows.data(), options.search, stream);
  });
}

void check_built(std::span<const std::byte> scratch, cudaStream_t stream) {
  const Status status =
      download(std::span(reinterpret_cast<const Status*>(scratch.data()), 1), stream).front();
  if (status.code != Status::kGood) throw Error(status.message());
}

template void build(std::span<const float>, std::span<Row>, std::span<std::byte>, cudaStream_t,
                    BuildOptions);
template void build(std::span<const double>, std::span<Row>, std::span<std::byte>, cudaStream_t,
                    BuildOptions);

}  // namespace ldatrain::alias::cuda
