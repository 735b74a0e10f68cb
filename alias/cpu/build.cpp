#include "alias/cpu/build.hpp"

#include <omp.h>

#include <algorithm>
#include <exception>
#include <optional>
#include <string>
#include <utility>

#include "alias/cpu/large_array.hpp"
#include "alias/cpu/pack.hpp"
#include "alias/cpu/sections.hpp"
#include "alias/fault.hpp"

namespace ldatrain::alias::cpu {
namespace {

/// Below this many items, starting threads costs more than it saves.
constexpr std::size_t kParallelItems = std::size_t{1} << 16;

/// A thread partitions this many sections, within its cache, before it appends what they leave.
constexpr std::size_t kChunkSections = 16;

/// A thread packs this many rows between two looks at the work that is left.
constexpr std::uint32_t kPackedRows = 1U << 15;

/// Room for the lists of a whole table.
struct TableLists {
  explicit TableLists(std::size_t size) : items(size + 1), ends(size + 2) {}

  LargeArray<std::uint32_t> items;
  LargeArray<std::uint64_t> ends;  ///< After the zero that pack_tiles() reads.
};

/// False for bad weights.
template <class Weight>
bool build_section(std::span<const Weight> weights, SectionLists& room, Row* rows) {
  constexpr std::uint32_t kFewestForVectors = 12;
  const auto size = static_cast<std::uint32_t>(weights.size());
  if (size < kFewestForVectors) return build_serially(weights.data(), size, room.empty(), rows);
  const SectionSum sum = sum_vectorised(weights);
  if (sum.sum == 0) return false;
  pack_tiles(room.fill(weights, 0, sum, std::uint64_t{size} * kRowMass), 0, size, rows);
  return true;
}

void build_vose(std::vector<std::uint64_t> weights, std::span<Row> rows) {
  std::vector<std::uint32_t> light;
  std::vector<std::uint32_t> heavy;
  for (std::uint32_t i = 0; i < weights.size(); ++i) {
    (weights[i] > kRowMass ? heavy : light).push_back(i);
  }
  while (!light.empty()) {
    const std::uint32_t item = light.back();
    light.pop_back();
    // The sums are exact, so the lights that outlast the heavies fill their own rows.
    const std::uint32_t donor = heavy.empty() ? item : heavy.back();
    rows[item] = {static_cast<std::uint32_t>(weights[item]), donor};
    weights[donor] -= kRowMass - weights[item];
    if (donor != item && weights[donor] <= kRowMass) {
      heavy.pop_back();
      light.push_back(donor);
    }
  }
}

}  // namespace

template <class Weight>
std::vector<std::uint64_t> integer_weights(std::span<const Weight> weights) {
  using W = WeightBits<Weight>;
  check_sizes(weights.size(), weights.size());
  SectionPlan plan;
  plan.make(weights, 1);
  std::vector<std::uint64_t> scaled;
  scaled.reserve(weights.size());
  for (std::size_t s = 0; s < plan.sums.size(); ++s) {
    Rounder rounder(Scale(plan.sums[s].sum, plan.masses[s]));
    for (const Weight weight : section_of(weights, s)) {
      scaled.push_back(rounder.next(W::fixed(W::of(weight), plan.sums[s].exponent)));
    }
  }
  return scaled;
}

struct Builder::Scratch {
  SectionPlan plan;
  std::vector<SectionLists> sections = std::vector<SectionLists>(1);  ///< A chunk for each thread.
  std::optional<TableLists> table;

  /// Partitions all sections, packs each greedily if asked, and lists the items without a row.
  template <class Weight>
  Lists partition(std::span<const Weight> weights, bool greedy, Row* rows, int threads);
};

template <class Weight>
Lists Builder::Scratch::partition(std::span<const Weight> weights, bool greedy, Row* rows,
                                  int threads) {
  if (!table || table->items.size() <= weights.size()) table.emplace(weights.size());
  const std::size_t count = plan.sums.size();
  const std::size_t chunk = std::min(count, kChunkSections);
  sections.resize(std::max(sections.size(), chunk * threads));
  Lists all{table->items.data(), &table->ends[1], static_cast<std::uint32_t>(weights.size())};
  Totals totals{};
#pragma omp parallel for ordered schedule(dynamic) num_threads(threads) if (threads > 1)
  for (std::size_t first = 0; first < count; first += chunk) {
    std::array<Leftover, kChunkSections> room;
    const std::span leftovers(room.data(), std::min(chunk, count - first));
    SectionLists* mine = &sections[threads > 1 ? chunk * omp_get_thread_num() : 0];
    Totals added{};
    for (std::size_t i = 0; i < leftovers.size(); ++i) {
      const std::size_t s = first + i;
      const Lists lists = mine[i].fill(section_of(weights, s),
                                       static_cast<std::uint32_t>(s * kSectionSize), plan.sums[s],
                                       plan.masses[s]);
      const Split end = greedy ? greedy_end(lists) : Split{0, 0};
      pack_tiles(lists, 0, end.light + end.heavy, rows);
      leftovers[i] = Leftover(lists, end);
      added = added + leftovers[i].totals();
    }
    Totals before{};
#pragma omp ordered
    before = std::exchange(totals, totals + added);
    for (const Leftover& leftover : leftovers) {
      leftover.copy(all, before, 0, 1);
      before = before + leftover.totals();
    }
  }
  all.lights = totals.lights;
  all.heavies = totals.heavies;
  all.seal();
  return all;
}

Builder::Builder(Method method, int threads)
    : method_(method), threads_(std::max(threads, 1)), scratch_(std::make_unique<Scratch>()) {}
Builder::Builder(Builder&&) noexcept = default;
Builder& Builder::operator=(Builder&&) noexcept = default;
Builder::~Builder() = default;

template <class Weight>
void Builder::build(std::span<const Weight> weights, std::span<Row> rows) {
  // Most tables of a batch are one section, where PSA and PSA+ are the same sweep.
  if (method_ != Method::kVose && weights.size() <= kSectionSize && rows.size() == weights.size() &&
      build_section(weights, scratch_->sections.front(), rows.data())) {
    return;
  }
  check_sizes(weights.size(), rows.size());
  if (method_ == Method::kVose) {
    build_vose(integer_weights(weights), rows);
    return;
  }
  const int threads = weights.size() < kParallelItems ? 1 : threads_;
  scratch_->plan.make(weights, threads);
  const Lists lists = scratch_->partition(weights, method_ != Method::kPsa, rows.data(), threads);
#pragma omp parallel for schedule(guided) num_threads(threads) if (threads > 1)
  for (std::uint32_t first = 0; first < lists.size(); first += kPackedRows) {
    pack_tiles(lists, first, std::min(first + kPackedRows, lists.size()), rows.data());
  }
}

void check_offsets(std::span<const std::uint64_t> offsets, std::size_t size) {
  if (offsets.empty() || offsets.front() != 0 || offsets.back() != size ||
      !std::ranges::is_sorted(offsets)) {
    throw Error("offsets must rise from 0 to " + std::to_string(size));
  }
}

template <class Weight>
void build_batch(std::span<const Weight> weights, std::span<const std::uint64_t> offsets,
                 std::span<Row> rows, Method method, int threads) {
  check_offsets(offsets, weights.size());
  if (rows.size() != weights.size()) throw Error("a batch needs one row for each weight");
  const std::size_t tables = offsets.size() - 1;
  std::size_t first_failed = tables;
  std::exception_ptr failure;
  const auto build_one = [&](Builder& builder, std::size_t t) {
    const std::size_t size = offsets[t + 1] - offsets[t];
    try {
      builder.build(weights.subspan(offsets[t], size), rows.subspan(offsets[t], size));
    } catch (...) {
#pragma omp critical(ldatrain_alias_failure)
      if (t < first_failed) {
        first_failed = t;
        failure = std::current_exception();
      }
    }
  };
  // A thread takes a small table, and all of them share a large one.
  const auto is_large = [&](std::size_t t) {
    return offsets[t + 1] - offsets[t] >= kParallelItems;
  };
#pragma omp parallel num_threads(std::max(threads, 1))
  {
    Builder builder(method);
#pragma omp for schedule(dynamic, 64)
    for (std::size_t t = 0; t < tables; ++t) {
      if (!is_large(t)) build_one(builder, t);
    }
  }
  Builder shared(method, threads);
  for (std::size_t t = 0; t < tables; ++t) {
    if (is_large(t)) build_one(shared, t);
  }
  try {
    if (failure) std::rethrow_exception(failure);
  } catch (const Error& error) {
    throw Error("table " + std::to_string(first_failed) + ": " + error.what());
  }
}

template std::vector<std::uint64_t> integer_weights(std::span<const float>);
template std::vector<std::uint64_t> integer_weights(std::span<const double>);
template void Builder::build(std::span<const float>, std::span<Row>);
template void Builder::build(std::span<const double>, std::span<Row>);
template void build_batch(std::span<const float>, std::span<const std::uint64_t>, std::span<Row>,
                          Method, int);
template void build_batch(std::span<const double>, std::span<const std::uint64_t>, std::span<Row>,
                          Method, int);

}  // namespace ldatrain::alias::cpu
