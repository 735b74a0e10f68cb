#include <cub/warp/warp_reduce.cuh>

#include "alias/cuda/sample.hpp"
#include "alias/cuda/sample_batch.cuh"
#include "alias/fault.hpp"

namespace ldatrain::alias::cuda {
namespace {

/// The block makes draws `first` to `last` into `out`, each by `draw(its run's stream, i)`.
template <class Draw>
__device__ void draw_range(Random random, std::uint64_t first, std::uint64_t last,
                           std::uint32_t* out, const Draw& draw) {
  while (first < last) {
    const std::uint64_t run = first / kRunDraws;
    const Random stream = random.fork(run);
    const auto end =
        static_cast<std::uint32_t>(min(last - (run * kRunDraws), std::uint64_t{kRunDraws}));
    for (std::uint32_t i = (first % kRunDraws) + threadIdx.x; i < end; i += blockDim.x) {
      out[(run * kRunDraws) + i] = draw(stream, i);
    }
    first = (run + 1) * kRunDraws;
  }
}

/// Where part `index` of `parts` of the draws begins. Parts are whole sectors of the output.
__device__ std::uint64_t part_begin(std::uint64_t draws, std::uint32_t index, std::uint32_t parts) {
  return min(draws, divide_up(draws, std::uint64_t{parts} * kWarp) * kWarp * index);
}

__global__ void sample_baseline(const Row* rows, Stretch whole, std::uint32_t* out) {
  draw_range(whole.random, part_begin(whole.draws, blockIdx.x, gridDim.x),
             part_begin(whole.draws, blockIdx.x + 1, gridDim.x), out,
             [&](Random run, std::uint32_t i) { return draw_in_run(rows, whole.rows, run, i); });
}

/// What SerialTosser gives, with a word of coins for each lane of a warp.
struct WarpTosser {
  using Reduce = cub::WarpReduce<std::uint32_t>;
  Reduce::TempStorage& storage;

  __device__ std::uint32_t operator()(Random random, std::uint32_t coins) const {
    return __shfl_sync(kAllLanes, Reduce(storage).Sum(heads_in_word(random, coins, lane())), 0);
  }
};

/// Block (x, y) makes part y of the draws of section x.
template <bool kStaged>
__global__ void __launch_bounds__(kMostThreads)
    sample_sections(const Row* table, Stretch whole, std::uint32_t section_rows,
                    std::uint32_t* out) {
  __shared__ WarpTosser::Reduce::TempStorage storage;
  __shared__ cub::Uninitialized<Stretch> found;
  if (threadIdx.x < kWarp) {
    const Stretch mine =
        whole.section_at(blockIdx.x * section_rows, section_rows, WarpTosser{storage});
    if (threadIdx.x == 0) found.Alias() = mine;
  }
  __syncthreads();
  const Stretch section = found.Alias();
  const std::uint64_t first = part_begin(section.draws, blockIdx.y, gridDim.y);
  if (first == section.draws) return;
  const Row* rows = table + section.first_row;
  if constexpr (kStaged) rows = stage_rows(rows, section.rows);
  draw_range(section.random, first, part_begin(section.draws, blockIdx.y + 1, gridDim.y),
             out + section.first_draw, [&](Random run, std::uint32_t i) {
               return draw_small(rows, section.rows, run.bits(i), section.first_row);
             });
}

void launch_sections(const Row* table, const Stretch& whole, std::uint32_t section_rows,
                     Sampler sampler, std::uint32_t* out, cudaStream_t stream) {
  const Limits limits = device_limits();
  const std::uint32_t bytes = std::min(section_rows, whole.rows) * std::uint32_t{sizeof(Row)};
  if (sampler == Sampler::kShared && bytes + kOwnSharedBytes > limits.most_shared_per_block) {
    throw Error("this device's shared memory holds a section of at most " +
                std::to_string((limits.most_shared_per_block - kOwnSharedBytes) / sizeof(Row)) +
                " rows");
  }
  const auto kernel = sampler == Sampler::kShared ? sample_sections<true> : sample_sections<false>;
  Shape shape = section_block(kernel, sampler, bytes);
  shape.blocks.x = static_cast<std::uint32_t>(divide_up(whole.rows, section_rows));
  // Too few sections to fill the device twice are shared, while a thread keeps some draws.
  const std::uint64_t filling =
      2 * limits.processors * limits.threads_per_processor / shape.threads;
  shape.blocks.y = static_cast<std::uint32_t>(
      std::min(divide_up(filling, shape.blocks.x),
               divide_up(whole.draws, std::uint64_t{16} * shape.threads * shape.blocks.x)));
  launch("sample_sections", kernel, shape, stream, table, whole, section_rows, out);
}

struct DrawItem {
  Random random;
  std::uint32_t* out;

  __device__ void operator()(const BatchSample& sample) const {
    out[sample.number] = draw_in_run(sample.rows, sample.size,
                                     random.fork(sample.table).fork(sample.in_table / kRunDraws),
                                     sample.in_table % kRunDraws);
  }
};

}  // namespace

Sampler choose_sampler(std::uint64_t rows, std::uint64_t draws) {
  // A table of one section is in the cache anyway. A larger one repays its sections once a row's
  // sector is wanted several times, and a copy of them once that copy is lost among the draws.
  if (rows <= kSectionRows || draws < rows) return Sampler::kBaseline;
  return draws < 32 * rows ? Sampler::kLimited : Sampler::kShared;
}

Sampler sample(std::span<const Row> table, Random random, std::span<std::uint32_t> out,
               cudaStream_t stream, Sampler sampler, std::uint32_t section_rows) {
  check_table(table.size());
  check_section_rows(section_rows);
  if (sampler == Sampler::kAuto) {
    sampler = choose_sampler(table.size(), out.size());
    if (sampler == Sampler::kShared && section_rows > kSectionRows) sampler = Sampler::kLimited;
  }
  if (out.empty()) return sampler;
  const Stretch whole{0, static_cast<std::uint32_t>(table.size()), 0, out.size(), random};
  if (sampler == Sampler::kBaseline) {
    launch("sample_baseline", sample_baseline,
           resident(sample_baseline, covering(out.size(), 1024, 256)), stream, table.data(), whole,
           out.data());
  } else {
    launch_sections(table.data(), whole, section_rows, sampler, out.data(), stream);
  }
  return sampler;
}

void sample_batch(std::span<const Row> rows, const BatchLayout& layout,
                  std::span<const std::uint64_t> sample_offsets, Random random,
                  std::span<std::uint32_t> out, cudaStream_t stream, Sampler sampler) {
  check_layout(layout);
  if (layout.offsets.size() != sample_offsets.size()) {
    throw Error("the offsets of tables and of samples differ in number");
  }
  if (!out.empty() && (rows.empty() || layout.offsets.size() == 1)) check_table(0);
  for_each_sample(rows, layout, sample_offsets.data(), out.size(), sampler,
                  DrawItem{random, out.data()}, stream);
}

}  // namespace ldatrain::alias::cuda
