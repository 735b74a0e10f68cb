#include "alias/cpu/build.hpp"

#include <omp.h>

#include <algorithm>
#include <exception>
#include <string>

#include "alias/cpu/leftovers.hpp"
#include "alias/cpu/pack.hpp"
#include "alias/cpu/sections.hpp"
#include "alias/fault.hpp"

namespace ldatrain::alias::cpu {
namespace {

/// Below this many items, starting threads costs more than it saves.
constexpr std::size_t kParallelItems = std::size_t{1} << 16;

/// False for bad weights.
template <class Weight>
bool build_section(std::span<const Weight> weights, SectionLists& room, Row* rows) {
  constexpr std::uint32_t kFewestForVectors = 12;
  const auto size = static_cast<std::uint32_t>(weights.size());
  if (size < kFewestForVectors) return build_serially(weights.data(), size, room.empty(), rows);
  const SectionSum sum = sum_vectorised(weights);
  if (sum.sum == 0) return false;
  const Lists lists =
      room.fill(Section<Weight>{weights, 0, sum, std::uint64_t{size} * kRowMass}, rows);
  pack_tile(tile_of(lists, {lists.lights, lists.heavies}), rows);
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
  std::vector<SectionLists> lists;  ///< [threads]
  SectionPlan plan;
  Leftovers leftovers;
};

Builder::Builder(Method method, int threads)
    : method_(method), threads_(std::max(threads, 1)), scratch_(std::make_unique<Scratch>()) {
  scratch_->lists.resize(static_cast<std::size_t>(threads_));
}
Builder::Builder(Builder&&) noexcept = default;
Builder& Builder::operator=(Builder&&) noexcept = default;
Builder::~Builder() = default;

template <class Weight>
void Builder::build(std::span<const Weight> weights, std::span<Row> rows) {
  // Most tables of a batch are one section, where PSA and PSA+ are the same sweep.
  if (method_ != Method::kVose && weights.size() <= kSectionSize && rows.size() == weights.size() &&
      build_section(weights, scratch_->lists.front(), rows.data())) {
    return;
  }
  check_sizes(weights.size(), rows.size());
  if (method_ == Method::kVose) {
    build_vose(integer_weights(weights), rows);
    return;
  }
  const int threads = weights.size() < kParallelItems ? 1 : threads_;
  SectionPlan& plan = scratch_->plan;
  plan.make(weights, threads);
  Leftovers& leftovers = scratch_->leftovers;
  leftovers.reset(weights.size());
  const bool is_greedy = method_ != Method::kPsa;
  const auto start = [&](std::size_t s) -> Leftovers::Rest {
    const Section<Weight> section{section_of(weights, s),
                                  static_cast<std::uint32_t>(s * kSectionSize), plan.sums[s],
                                  plan.masses[s]};
    const Lists lists = scratch_->lists[omp_get_thread_num()].fill(section, rows.data());
    const Split end = is_greedy ? greedy_end(lists) : Split{0, 0};
    pack_tile(tile_of(lists, end), rows.data());
    return {lists, end};
  };
#pragma omp parallel for schedule(guided, 16) num_threads(threads) if (threads > 1)
  for (std::size_t s = 0; s < plan.sums.size(); ++s) {
    if (const std::uint64_t deficit = is_greedy ? plan.certain_deficit(s) : 0; deficit > 0) {
      leftovers.defer(s, deficit);
    } else {
      const auto [lists, end] = start(s);
      leftovers.keep(s, lists, end, rows.data());
    }
  }
  leftovers.pack(rows.data(), threads, start);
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
