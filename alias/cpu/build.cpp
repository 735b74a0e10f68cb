#include "alias/cpu/build.hpp"

#include <omp.h>

#include <algorithm>
#include <exception>
#include <string>

#include "alias/cpu/sections.hpp"

namespace ldatrain::alias::cpu {
namespace {

/// Below this many items, starting threads costs more than it saves.
constexpr std::size_t kParallelItems = std::size_t{1} << 16;

/// A list that grows, section by section.
class GrowingList {
 public:
  void clear() {
    items_.clear();
    prefix_.assign(1, 0);
  }
  void add(std::uint32_t item, std::uint64_t amount) {
    items_.push_back(item);
    prefix_.push_back(prefix_.back() + amount);
  }
  /// Adds the items of `list` from `first` on.
  void add(const ItemList& list, std::uint32_t first) {
    const std::uint64_t shift = prefix_.back() - list.prefix[first];
    items_.insert(items_.end(), list.items + first, list.items + list.size);
    const auto added =
        prefix_.insert(prefix_.end(), list.prefix + first + 1, list.prefix + list.size + 1);
    std::for_each(added, prefix_.end(), [shift](std::uint64_t& sum) { sum += shift; });
  }
  /// Ends the growing, and leaves the room that seal() needs.
  ItemList finish() {
    const auto size = static_cast<std::uint32_t>(items_.size());
    items_.resize(size + 2);
    prefix_.resize(size + 2);
    return {items_.data(), prefix_.data(), size};
  }

 private:
  std::vector<std::uint32_t> items_;
  std::vector<std::uint64_t> prefix_;
};

/// One thread's run of sections, and the items in them that have no row yet.
struct Part {
  SectionLists section;
  GrowingList light;
  GrowingList heavy;

  void keep_unpacked(Split at) {
    const ItemList lights = section.light();
    const ItemList heavies = section.heavy();
    light.add(lights, at.light);
    if (at.heavy == heavies.size) return;
    // The current heavy has given some of its weight away, and may be light by now.
    const std::uint64_t deficit = lights.prefix[at.light];
    const std::uint64_t excess = heavies.prefix[at.heavy + 1];
    if (excess > deficit) {
      heavy.add(heavies.items[at.heavy], excess - deficit);
    } else {
      light.add(heavies.items[at.heavy], deficit - excess);
    }
    heavy.add(heavies, at.heavy + 1);
  }
};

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

/// Where share `index` of `count` equal shares of `size` things begins.
constexpr std::size_t share_begin(std::size_t size, std::size_t index, std::size_t count) {
  return size * index / count;
}

}  // namespace

template <class Weight>
std::vector<std::uint64_t> integer_weights(std::span<const Weight> weights) {
  SectionPlan plan;
  plan.make(weights, 1);
  std::vector<std::uint64_t> scaled;
  scaled.reserve(weights.size());
  for (std::size_t s = 0; s < plan.sums.size(); ++s) {
    scale_section(section_of(weights, s), plan.sums[s], plan.masses[s],
                  [&](std::uint32_t, std::uint64_t weight) { scaled.push_back(weight); });
  }
  return scaled;
}

struct Builder::Scratch {
  SectionPlan plan;
  std::vector<Part> parts;
};

Builder::Builder(Method method, int threads)
    : method_(method), threads_(std::max(threads, 1)), scratch_(std::make_unique<Scratch>()) {
  scratch_->parts.resize(static_cast<std::size_t>(threads_));
}
Builder::Builder(Builder&&) noexcept = default;
Builder& Builder::operator=(Builder&&) noexcept = default;
Builder::~Builder() = default;

template <class Weight>
void Builder::build(std::span<const Weight> weights, std::span<Row> rows) {
  if (rows.size() != weights.size()) throw Error("a table needs one row for each weight");
  if (method_ == Method::kVose) {
    build_vose(integer_weights(weights), rows);
    return;
  }
  std::vector<Part>& parts = scratch_->parts;
  // Most tables of a batch are one section, where PSA and PSA+ are the same sweep.
  if (weights.size() <= kSectionSize) {
    if (const SectionSum sum = sum_section(weights); sum.sum > 0) {
      SectionLists& lists = parts.front().section;
      lists.fill(weights, 0, sum, weights.size() * kRowMass);
      pack(lists.light(), lists.heavy(), 0, static_cast<std::uint32_t>(rows.size()), rows.data());
      return;
    }
  }

  const int threads = weights.size() < kParallelItems ? 1 : threads_;
  const auto shares = static_cast<std::size_t>(threads);
  SectionPlan& plan = scratch_->plan;
  plan.make(weights, threads);
#pragma omp parallel for num_threads(threads) if (threads > 1)
  for (std::size_t p = 0; p < shares; ++p) {
    Part& part = parts[p];
    part.light.clear();
    part.heavy.clear();
    const std::size_t end = share_begin(plan.sums.size(), p + 1, shares);
    for (std::size_t s = share_begin(plan.sums.size(), p, shares); s < end; ++s) {
      part.section.fill(section_of(weights, s), static_cast<std::uint32_t>(s * kSectionSize),
                        plan.sums[s], plan.masses[s]);
      part.keep_unpacked(
          method_ == Method::kPsa
              ? Split{0, 0}
              : pack_greedily(part.section.light(), part.section.heavy(), rows.data()));
    }
  }

  for (std::size_t p = 1; p < shares; ++p) {
    parts.front().light.add(parts[p].light.finish(), 0);
    parts.front().heavy.add(parts[p].heavy.finish(), 0);
  }
  const ItemList light = parts.front().light.finish();
  const ItemList heavy = parts.front().heavy.finish();
  seal(light, heavy);
  const std::size_t left = light.size + heavy.size;
#pragma omp parallel for num_threads(threads) if (threads > 1)
  for (std::size_t p = 0; p < shares; ++p) {
    pack(light, heavy, static_cast<std::uint32_t>(share_begin(left, p, shares)),
         static_cast<std::uint32_t>(share_begin(left, p + 1, shares)), rows.data());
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
