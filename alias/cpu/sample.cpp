#include "alias/cpu/sample.hpp"

#include <algorithm>
#include <string>
#include <vector>

#include "alias/cpu/build.hpp"
#include "alias/fault.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "alias/cpu/sample.cpp"
#include <hwy/foreach_target.h>

#include "alias/cpu/draw-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace ldatrain::alias::cpu::HWY_NAMESPACE {
namespace {

/// Draws numbers 0, 1, ... of `random` from a small table, or the section from item `first` on.
void draw_small_run(std::span<const Row> table, std::uint32_t first, Random random,
                    std::span<std::uint32_t> out) {
  const auto size = static_cast<std::uint32_t>(table.size());
  const auto count = static_cast<std::uint32_t>(out.size());
  const auto lanes = static_cast<std::uint32_t>(hn::Lanes(U32()));
  std::uint32_t i = 0;
  for (; i + lanes <= count; i += lanes) {
    hn::StoreU(draw_items(table.data(), size, random_bits(random, i), first), U32(), &out[i]);
  }
  for (; i < count; ++i) out[i] = draw_small(table.data(), size, random.bits(i), first);
}

/// The same from a large table, whose rows are asked for a block of draws before they are read.
void draw_large_run(std::span<const Row> table, Random random, std::span<std::uint32_t> out) {
  constexpr std::uint32_t kBlock = 64;
  const auto size = static_cast<std::uint32_t>(table.size());
  const auto count = static_cast<std::uint32_t>(out.size());
  std::array<std::uint32_t, std::size_t{2} * kBlock> bits{};
  std::array<std::uint64_t, kBlock> positions{};
  for (std::uint32_t first = 0; first < count + kBlock; first += kBlock) {
    for (std::uint32_t i = 0; i < bits.size(); i += static_cast<std::uint32_t>(hn::Lanes(U32()))) {
      hn::StoreU(random_bits(random, (2 * first) + i), U32(), &bits[i]);
    }
    for (std::size_t i = 0; i < kBlock; ++i) {
      const std::size_t ready = first + i - kBlock;  // wraps in the first block
      if (ready < count) out[ready] = item_at(table.data(), positions[i]);
      positions[i] = large_position(size, bits[2 * i], bits[(2 * i) + 1]);
      __builtin_prefetch(&table[positions[i] >> 32], 0, 2);
    }
  }
}

}  // namespace
}  // namespace ldatrain::alias::cpu::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace ldatrain::alias::cpu {
namespace {

HWY_EXPORT(draw_small_run);
HWY_EXPORT(draw_large_run);

/// A section ends once its rows and draws number this many; the rows then fit a core's cache.
constexpr std::uint64_t kSectionWork = std::uint64_t{1} << 14;

/// A thread takes a stretch of a table with up to this many rows.
constexpr std::uint64_t kStretchRows = std::uint64_t{1} << 17;

constexpr std::size_t run_count(std::size_t draws) { return divide_up(draws, kRunDraws); }

void draw_numbered_run(std::span<const Row> table, Random random, std::span<std::uint32_t> out,
                       std::size_t run, std::uint32_t first = 0) {
  out = out.subspan(run * kRunDraws);
  out = out.first(std::min<std::size_t>(out.size(), kRunDraws));
  if (table.size() > kMaxSmallTable) {
    HWY_DYNAMIC_DISPATCH(draw_large_run)(table, random.fork(run), out);
  } else {
    HWY_DYNAMIC_DISPATCH(draw_small_run)(table, first, random.fork(run), out);
  }
}

/// Halves `stretch` until a part is a section or `is_small`, and visits the parts that have draws.
template <class IsSmall, class Visit>
void for_each_part(const Stretch& stretch, std::uint32_t section_rows, const IsSmall& is_small,
                   const Visit& visit) {
  if (stretch.draws == 0) return;
  if (stretch.rows <= section_rows || is_small(stretch)) {
    visit(stretch);
    return;
  }
  const Stretch front = stretch.front(section_rows, SerialTosser());
  for_each_part(front, section_rows, is_small, visit);
  for_each_part(stretch.after(front), section_rows, is_small, visit);
}

}  // namespace

void sample(std::span<const Row> table, Random random, std::span<std::uint32_t> out, int threads) {
  check_table(table.size());
  const std::size_t runs = run_count(out.size());
#pragma omp parallel for num_threads(std::max(threads, 1)) if (runs > 1)
  for (std::size_t run = 0; run < runs; ++run) draw_numbered_run(table, random, out, run);
}

void sample_sectioned(std::span<const Row> table, Random random, std::span<std::uint32_t> out,
                      int threads, std::uint32_t section_rows) {
  check_table(table.size());
  check_section_rows(section_rows);
  // A part of several sections has few draws, so only a lone section has more than one task.
  struct Task {
    Stretch part;
    std::size_t run;
  };
  std::vector<Task> tasks;
  for_each_part(
      Stretch{0, static_cast<std::uint32_t>(table.size()), 0, out.size(), random}, section_rows,
      [](const Stretch& part) { return part.draws <= kRunDraws && part.rows <= kStretchRows; },
      [&](const Stretch& part) {
        for (std::size_t run = 0; run < run_count(part.draws); ++run) tasks.push_back({part, run});
      });
#pragma omp parallel for schedule(guided) num_threads(std::max(threads, 1)) if (tasks.size() > 1)
  for (const Task& task : tasks) {
    for_each_part(
        task.part, section_rows, [](const Stretch&) { return false; },
        [&](const Stretch& section) {
          const auto rows = table.subspan(section.first_row, section.rows);
          // Memory delivers rows in order much faster than at random.
          for (std::size_t i = 0; section.draws > rows.size() / 16 && i < rows.size(); i += 8) {
            __builtin_prefetch(&rows[i]);
          }
          draw_numbered_run(rows, section.random, out.subspan(section.first_draw, section.draws),
                            task.run, section.first_row);
        });
  }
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
