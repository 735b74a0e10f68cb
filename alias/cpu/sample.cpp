#include "alias/cpu/sample.hpp"

#include <algorithm>
#include <string>
#include <vector>

#include "alias/cpu/build.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "alias/cpu/sample.cpp"
#include <hwy/foreach_target.h>

#include "alias/cpu/draw-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace ldatrain::alias::cpu::HWY_NAMESPACE {
namespace {

/// Draws numbers 0, 1, ... of `random`.
void draw_run(std::span<const Row> table, Random random, std::span<std::uint32_t> out) {
  const auto size = static_cast<std::uint32_t>(table.size());
  const auto count = static_cast<std::uint32_t>(out.size());
  if (size > kMaxSmallTable) {
    for (std::uint32_t i = 0; i < count; ++i) {
      out[i] = draw_large(table.data(), size, random.bits(2 * i), random.bits((2 * i) + 1));
    }
    return;
  }
  const auto lanes = static_cast<std::uint32_t>(hn::Lanes(U32()));
  std::uint32_t i = 0;
  for (; i + lanes <= count; i += lanes) {
    hn::StoreU(draw_items(table.data(), size, random_bits(random, i)), U32(), &out[i]);
  }
  for (; i < count; ++i) out[i] = draw_small(table.data(), size, random.bits(i));
}

}  // namespace
}  // namespace ldatrain::alias::cpu::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace ldatrain::alias::cpu {
namespace {

HWY_EXPORT(draw_run);

/// Each run of this many draws has a stream of its own, so that there can be any number of them.
constexpr std::size_t kRunDraws = std::size_t{1} << 16;

/// A section ends once its rows and draws number this many; the rows then fit a core's cache.
constexpr std::uint64_t kSectionWork = std::uint64_t{1} << 14;

constexpr std::size_t run_count(std::size_t draws) { return (draws + kRunDraws - 1) / kRunDraws; }

void draw_numbered_run(std::span<const Row> table, Random random, std::span<std::uint32_t> out,
                       std::size_t run) {
  out = out.subspan(run * kRunDraws);
  HWY_DYNAMIC_DISPATCH(draw_run)
  (table, random.fork(run), out.first(std::min(out.size(), kRunDraws)));
}

}  // namespace

void sample(std::span<const Row> table, Random random, std::span<std::uint32_t> out, int threads) {
  if (table.empty()) throw Error("cannot draw from an empty table");
  const std::size_t runs = run_count(out.size());
#pragma omp parallel for num_threads(std::max(threads, 1)) if (runs > 1)
  for (std::size_t run = 0; run < runs; ++run) draw_numbered_run(table, random, out, run);
}

void sample_batch(std::span<const Row> rows, std::span<const std::uint64_t> table_offsets,
                  std::span<const std::uint64_t> sample_offsets, Random random,
                  std::span<std::uint32_t> out, int threads) {
  check_offsets(table_offsets, rows.size());
  check_offsets(sample_offsets, out.size());
  if (table_offsets.size() != sample_offsets.size()) {
    throw Error("the offsets of tables and of samples differ in number");
  }
  const std::size_t tables = table_offsets.size() - 1;
  const auto work_before = [&](std::size_t t) { return table_offsets[t] + sample_offsets[t]; };
  std::vector<std::size_t> starts = {0};
  for (std::size_t t = 0; t < tables; ++t) {
    if (table_offsets[t] == table_offsets[t + 1]) {
      throw Error("table " + std::to_string(t) + " is empty");
    }
    if (t + 1 == tables || work_before(t + 1) - work_before(starts.back()) >= kSectionWork) {
      starts.push_back(t + 1);
    }
  }
  const std::size_t sections = starts.size() - 1;
#pragma omp parallel for schedule(dynamic) num_threads(std::max(threads, 1))
  for (std::size_t section = 0; section < sections; ++section) {
    for (std::size_t t = starts[section]; t < starts[section + 1]; ++t) {
      const auto table = rows.subspan(table_offsets[t], table_offsets[t + 1] - table_offsets[t]);
      const auto draws = out.subspan(sample_offsets[t], sample_offsets[t + 1] - sample_offsets[t]);
      for (std::size_t run = 0; run < run_count(draws.size()); ++run) {
        draw_numbered_run(table, random.fork(t), draws, run);
      }
    }
  }
}

}  // namespace ldatrain::alias::cpu
#endif
