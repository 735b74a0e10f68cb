#include "alias/cpu/leftovers.hpp"

#include <algorithm>
#include <array>
#include <numeric>

#include "alias/cpu/pack.hpp"
#include "alias/cpu/sections.hpp"

namespace ldatrain::alias::cpu {
namespace {

/// How many heavies this much deficit uses up: `least` or more, and usually not many more.
std::uint32_t heavies_within(const Lists& all, std::uint64_t deficit, std::uint32_t least) {
  const auto is_used = [&](std::uint32_t j) { return all.ends[all.top - j] <= deficit; };
  std::uint32_t reach = 1;
  while (reach < all.heavies - least && is_used(least + reach)) reach *= 2;
  return partition_point(least, std::min(least + reach, all.heavies), is_used);
}

/// Packs the lights that a deferred section has left. Those of earlier sections lack `before`, and
/// `from` heavies, and then `to`, are used up before and after its own.
void pack_rest(const Leftovers::Rest& rest, std::uint64_t before, const Lists& all,
               std::uint32_t from, std::uint32_t to, Row* rows) {
  const Lists& own = rest.lists;
  const std::uint64_t used = own.deficit_before(rest.at.light);
  // The last heavy has turned light, and follows the others.
  const std::uint64_t lack = used - own.excess_before(own.heavies);
  const std::uint32_t turned = own.items[own.top - rest.at.heavy];
  own.put(own.lights, {turned, own.deficit_before(own.lights) + lack});
  rows[turned] = waiting_row(kRowMass - lack);

  const std::uint32_t* const items = own.items + rest.at.light;
  std::uint64_t* const ends = own.ends + rest.at.light;
  const std::ptrdiff_t lights = own.lights + 1 - rest.at.light;
  if (from == to) {
    const std::uint32_t donor = all.items[all.top - from];
#pragma GCC unroll 8
    for (std::ptrdiff_t i = 0; i < lights; ++i) rows[items[i]].alias = donor;
    return;
  }
  for (std::ptrdiff_t i = -1; i < lights; ++i) ends[i] += before - used;
  pack_tile(
      {items, ends, lights, all.items + (all.top - from), all.ends + (all.top - from), to - from},
      rows);
}

}  // namespace

void Leftovers::reset(std::size_t items) {
  totals_.assign(section_count(items) + 1, {});
  if (!places_ || places_->size() < items)
    places_ = std::make_unique<LargeArray<std::uint16_t>>(items);
}

void Leftovers::keep(std::size_t section, const Lists& lists, Split at, Row* rows) {
  const Totals totals = totals_[section + 1] = Leftover(lists, at).totals();
  std::uint16_t* places = &(*places_)[section * kSectionSize];
  for (std::size_t i = at.light; i < lists.lights; ++i) *places++ = lists.items[i] % kSectionSize;
  // A heavy that has turned light is the only one left, and so follows the lights.
  for (std::size_t j = at.heavy; j < lists.heavies; ++j) {
    *places++ = lists.items[lists.top - j] % kSectionSize;
  }
  if (totals.heavies > 0 || totals.lights > lists.lights - at.light) {
    rows[lists.items[lists.top - at.heavy]] =
        waiting_row(kRowMass + lists.excess_before(at.heavy + 1) - lists.deficit_before(at.light));
  }
}

bool Leftovers::is_deferred(std::size_t section) const {
  const Totals before = totals_[section];
  const Totals after = totals_[section + 1];
  return after.lights == before.lights && after.deficit > before.deficit;
}

void Leftovers::list_heavies(std::size_t section, const Lists& all, const Row* rows) const {
  const Totals before = totals_[section];
  const Totals after = totals_[section + 1];
  const auto first = static_cast<std::uint32_t>(section * kSectionSize);
  const std::uint16_t* places = &(*places_)[first + after.lights - before.lights];
  std::uint64_t excess = before.excess;
  for (std::uint32_t j = before.heavies; j < after.heavies; ++j) {
    const std::uint32_t item = first + *places++;
    __builtin_prefetch(rows + item + kSectionSize, 0, 2);
    excess += waiting_weight(rows[item]) - kRowMass;
    all.put(all.top - j, {item, excess});
  }
}

void Leftovers::pack_section(std::size_t section, const Lists& all, std::uint32_t from,
                             std::uint32_t to, Row* rows) const {
  const Totals before = totals_[section];
  const std::size_t lights = totals_[section + 1].lights - before.lights;
  const auto first = static_cast<std::uint32_t>(section * kSectionSize);
  const std::uint16_t* places = &(*places_)[first];
  if (from == to) {  // one heavy gives to them all
    const std::uint32_t donor = all.items[all.top - from];
    Row* const own = rows + first;
    std::size_t i = 0;
    for (; i + 4 <= lights; i += 4) {
      __builtin_prefetch(own + places[i] + kSectionSize, 1, 2);
      const std::array four = {places[i], places[i + 1], places[i + 2], places[i + 3]};
      for (const std::size_t place : four) own[place].alias = donor;
    }
    for (; i < lights; ++i) own[places[i]].alias = donor;
    return;
  }
  std::array<std::uint32_t, kSectionSize> items;     // NOLINT: the loop fills them
  std::array<std::uint64_t, 1 + kSectionSize> ends;  // NOLINT
  ends[0] = before.deficit;
  for (std::size_t i = 0; i < lights; ++i) {
    items[i] = first + places[i];
    __builtin_prefetch(rows + items[i] + kSectionSize, 1, 2);
    ends[i + 1] = ends[i] + kRowMass - rows[items[i]].threshold;
  }
  pack_tile({items.data(), &ends[1], static_cast<std::ptrdiff_t>(lights),
             all.items + (all.top - from), all.ends + (all.top - from), to - from},
            rows);
}

void Leftovers::pack(Row* rows, int threads, const StartSection& start) {
  std::partial_sum(totals_.begin(), totals_.end(), totals_.begin());
  const std::size_t sections = totals_.size() - 1;
  const std::uint32_t count = totals_.back().heavies;
  if (!heavies_ || heavies_->items.size() <= count)
    heavies_.emplace(std::size_t{count} + (count / 8) + 1);
  const Lists all{heavies_->items.data(), heavies_->ends.data(), count, 0, count};
  all.seal();
#pragma omp parallel num_threads(threads) if (threads > 1)
  {
#pragma omp for schedule(guided, 16)
    for (std::size_t s = 0; s < sections; ++s) list_heavies(s, all, rows);
    std::uint32_t used = 0;
#pragma omp for schedule(monotonic : guided, 16)
    for (std::size_t s = 0; s < sections; ++s) {
      // A thread's sections rise, so each search starts where its last one ended.
      const std::uint32_t from = heavies_within(all, totals_[s].deficit, used);
      used = heavies_within(all, totals_[s + 1].deficit, from);
      if (is_deferred(s)) {
        pack_rest(start(s), totals_[s].deficit, all, from, used, rows);
      } else {
        pack_section(s, all, from, used, rows);
      }
    }
  }
}

}  // namespace ldatrain::alias::cpu
