#pragma once

#include <cstdint>

#include "alias/scale.hpp"
#include "alias/table.hpp"

/// The partition, split and pack steps of PSA (Hübschle-Schneider and Sanders 2019).
///
/// An item is light if its weight is at most kRowMass, else heavy. Lights lack mass (a deficit)
/// and heavies have too much (an excess). Packing merges the prefix sums of the two, so the state
/// after any number of rows can be found by search, and the table does not depend on the splits.
namespace ldatrain::alias {

/// PSA+ packs a section greedily only if it has this many lights and this many heavies.
inline constexpr std::uint32_t kGreedyThreshold = 16;

/// An item, and the deficit or excess of its list up to and including it.
struct Entry {
  std::uint32_t item;
  std::uint64_t end;
};

/// How many lights and heavies have their rows.
struct Split {
  std::uint32_t light;
  std::uint32_t heavy;
};

/// The lights and the heavies, each in table order. They share one array, with a slot more than
/// there are items: light i is in slot i, and heavy j in slot top - j.
struct Lists {
  /// The `end` of the entry past the last heavy, which packing then never uses up.
  static constexpr std::uint64_t kEndless = ~std::uint64_t{0} >> 1;

  std::uint32_t* items;
  std::uint64_t* ends;
  std::uint32_t top;
  std::uint32_t lights = 0;
  std::uint32_t heavies = 0;

  LDATRAIN_HOST_DEVICE std::uint32_t size() const { return lights + heavies; }
  LDATRAIN_HOST_DEVICE std::uint64_t deficit_before(std::uint32_t light) const {
    return light == 0 ? 0 : ends[light - 1];
  }
  LDATRAIN_HOST_DEVICE std::uint64_t excess_before(std::uint32_t heavy) const {
    return heavy == 0 ? 0 : ends[top - heavy + 1];
  }
  LDATRAIN_HOST_DEVICE void put(std::uint32_t slot, Entry entry) const {
    items[slot] = entry.item;
    ends[slot] = entry.end;
  }
  /// Ends the heavies. Item 0 becomes the alias of full rows, which no draw reaches.
  LDATRAIN_HOST_DEVICE void seal() const { put(top - heavies, {0, kEndless}); }

  /// As a source for Packer::step.
  LDATRAIN_HOST_DEVICE Entry fetch(bool /*is_heavy*/, std::uint32_t slot,
                                   std::uint64_t /*before*/) const {
    return {items[slot], ends[slot]};
  }
};

/// The size of the lists so far: a place to go on from.
struct Totals {
  std::uint32_t lights;
  std::uint32_t heavies;
  std::uint64_t deficit;
  std::uint64_t excess;

  LDATRAIN_HOST_DEVICE friend Totals operator+(const Totals& a, const Totals& b) {
    return {a.lights + b.lights, a.heavies + b.heavies, a.deficit + b.deficit, a.excess + b.excess};
  }

  /// Puts an item with this integer weight at the end of its list.
  LDATRAIN_HOST_DEVICE void append(const Lists& lists, std::uint32_t item, std::uint64_t weight) {
    const bool is_heavy = weight > kRowMass;
    const std::uint64_t over = select(is_heavy, weight - kRowMass, std::uint64_t{0});
    excess += over;
    deficit += over - (weight - kRowMass);
    lists.put(select(is_heavy, lists.top - heavies, lights),
              {item, select(is_heavy, excess, deficit)});
    heavies += static_cast<std::uint32_t>(is_heavy);
    lights += 1 - static_cast<std::uint32_t>(is_heavy);
  }

  /// `lists`, ended here.
  LDATRAIN_HOST_DEVICE Lists sealed(Lists lists) const {
    lists.lights = lights;
    lists.heavies = heavies;
    lists.seal();
    return lists;
  }
};

/// The numbers of heavies that a split may still have, both included.
struct SplitRange {
  std::uint32_t low;
  std::uint32_t high;
};

LDATRAIN_HOST_DEVICE inline SplitRange split_range(const Lists& lists, std::uint32_t rows) {
  return {rows > lists.lights ? rows - lists.lights : 0,
          rows < lists.heavies ? rows : lists.heavies};
}

/// Whether at least this many of the first `rows` rows are heavies': the lights use up their
/// excess.
LDATRAIN_HOST_DEVICE inline bool has_heavies(const Lists& lists, std::uint32_t rows,
                                             std::uint32_t heavies) {
  const SplitRange range = split_range(lists, rows);
  if (heavies <= range.low || heavies > range.high) return heavies <= range.low;
  return lists.excess_before(heavies) <= lists.deficit_before(rows - heavies);
}

/// The state after `rows` rows, by binary search in a range that holds it.
LDATRAIN_HOST_DEVICE inline Split split(const Lists& lists, std::uint32_t rows, SplitRange range) {
  const std::uint32_t heavies = partition_point(
      range.low, range.high, [&](std::uint32_t j) { return has_heavies(lists, rows, j + 1); });
  return {rows - heavies, heavies};
}

LDATRAIN_HOST_DEVICE inline Split split(const Lists& lists, std::uint32_t rows) {
  return split(lists, rows, split_range(lists, rows));
}

/// A light lacks its own deficit: `before` is that of the lights before it. A heavy lacks what the
/// lights took beyond its excess: `before` is its `end`. `deficit` is that of all lights packed.
LDATRAIN_HOST_DEVICE inline Row packed_row(std::uint64_t deficit, std::uint64_t before,
                                           std::uint32_t alias) {
  return {kRowMass - static_cast<std::uint32_t>(deficit - before), alias};
}

/// Writes rows in packing order, from a split of sealed lists on.
class Packer {
 public:
  Packer() = default;
  LDATRAIN_HOST_DEVICE Packer(const Lists& lists, Split at)
      : light_slot_(at.light),
        heavy_slot_(lists.top - at.heavy - 1),
        donor_(lists.items[lists.top - at.heavy]),
        deficit_(lists.deficit_before(at.light)),
        excess_(lists.ends[lists.top - at.heavy]) {}

  /// True if the next row is the current heavy's own: it has no more than a row's mass left.
  LDATRAIN_HOST_DEVICE bool heavy_is_next() const { return excess_ <= deficit_; }
  /// The slot of the next light, or of the next heavy, that step() will fetch.
  LDATRAIN_HOST_DEVICE std::uint32_t next_slot(bool is_heavy) const {
    return select(is_heavy, heavy_slot_, light_slot_);
  }

  /// Writes one row. The choice only selects values, so there is one fetch and one store.
  /// `source.fetch(is_heavy, slot, before)` gives a slot's entry; `before` is the previous `end`.
  template <class Source>
  LDATRAIN_HOST_DEVICE void step(const Source& source, Row* rows) {
    const bool turn = heavy_is_next();
    const std::uint64_t before = select(turn, excess_, deficit_);
    const Entry next = source.fetch(turn, next_slot(turn), before);
    const std::uint32_t item = select(turn, donor_, next.item);
    donor_ = select(turn, next.item, donor_);
    excess_ = select(turn, next.end, excess_);
    deficit_ = select(turn, deficit_, next.end);
    heavy_slot_ -= static_cast<std::uint32_t>(turn);
    light_slot_ += 1 - static_cast<std::uint32_t>(turn);
    rows[item] = packed_row(deficit_, before, donor_);
  }

 private:
  std::uint32_t light_slot_ = 0;
  std::uint32_t heavy_slot_ = 0;
  std::uint32_t donor_ = 0;
  std::uint64_t deficit_ = 0;
  std::uint64_t excess_ = 0;
};

/// Writes rows `first` to `last`, counted in packing order, of sealed lists.
LDATRAIN_HOST_DEVICE inline void pack(const Lists& lists, std::uint32_t first, std::uint32_t last,
                                      Row* rows) {
  if (first >= last) return;
  Packer packer(lists, split(lists, first));
  for (std::uint32_t row = first; row < last; ++row) packer.step(lists, rows);
}

/// Builds a table of one section on one thread, with `lists` as scratch. False for bad weights.
template <class Weight>
LDATRAIN_HOST_DEVICE bool build_serially(const Weight* weights, std::uint32_t size, Lists lists,
                                         Row* rows) {
  const SectionSum sum = sum_section(weights, size);
  if (sum.sum == 0) return false;
  using W = WeightBits<Weight>;
  Rounder rounder(Scale(sum.sum, std::uint64_t{size} * kRowMass));
  Totals totals{};
  for (std::uint32_t i = 0; i < size; ++i) {
    totals.append(lists, i, rounder.next(W::fixed(W::of(weights[i]), sum.exponent)));
  }
  Packer packer(totals.sealed(lists), {0, 0});
  for (std::uint32_t row = 0; row < size; ++row) packer.step(lists, rows);
  return true;
}

/// How far PSA+ packs a section: until it lacks a light, or a next heavy to be an alias.
LDATRAIN_HOST_DEVICE inline Split greedy_end(const Lists& section) {
  if (section.lights < kGreedyThreshold || section.heavies < kGreedyThreshold) return {0, 0};
  const std::uint64_t deficit = section.deficit_before(section.lights);
  const std::uint64_t excess = section.excess_before(section.heavies);
  if (excess <= deficit) {
    return {partition_point(0U, section.lights,
                            [&](std::uint32_t i) { return section.deficit_before(i) < excess; }),
            section.heavies - 1};
  }
  return {section.lights, partition_point(0U, section.heavies, [&](std::uint32_t j) {
            return section.excess_before(j + 1) <= deficit;
          })};
}

/// The items of a section that have no row after `at`. The current heavy has given weight away:
/// it is the first of the heavies, or else the last of the lights.
class Leftover {
 public:
  Leftover() = default;
  LDATRAIN_HOST_DEVICE Leftover(const Lists& section, Split at)
      : section_(section), at_(at), used_(section.deficit_before(at.light)) {
    const std::uint64_t excess = section.excess_before(section.heavies);
    turned_light_ = at.heavy < section.heavies && excess <= used_;
    totals_ = {section.lights - at.light, section.heavies - at.heavy,
               section.deficit_before(section.lights) - used_, excess - used_};
    if (turned_light_) totals_ = {totals_.lights + 1, 0, totals_.deficit + used_ - excess, 0};
  }

  LDATRAIN_HOST_DEVICE const Totals& totals() const { return totals_; }

  /// Copies entries `first`, `first` + `stride`, ... of both lists, to follow `before` in `all`.
  LDATRAIN_HOST_DEVICE void copy(const Lists all, const Totals before, std::uint32_t first,
                                 std::uint32_t stride) const {
    const Lists from = section_;
    const std::size_t lights = from.lights - at_.light;
    copy_run(from, at_.light, all, before.lights, lights, before.deficit - used_, first, stride);
    const std::uint32_t heavies = totals_.heavies;
    copy_run(from, from.top - at_.heavy - heavies + 1, all, all.top - before.heavies - heavies + 1,
             heavies, before.excess - used_, first, stride);
    if (turned_light_ && first == 0) {
      all.put(before.lights + totals_.lights - 1,
              {from.items[from.top - at_.heavy], before.deficit + totals_.deficit});
    }
  }

 private:
  LDATRAIN_HOST_DEVICE static void copy_run(const Lists& from, std::size_t from_slot,
                                            const Lists& to, std::size_t to_slot, std::size_t size,
                                            std::uint64_t shift, std::size_t first,
                                            std::size_t stride) {
    for (std::size_t i = first; i < size; i += stride) {
      to.items[to_slot + i] = from.items[from_slot + i];
      to.ends[to_slot + i] = from.ends[from_slot + i] + shift;
    }
  }

  Lists section_{};
  Split at_{};
  std::uint64_t used_ = 0;  ///< The deficit that packing has filled.
  Totals totals_{};
  bool turned_light_ = false;
};

}  // namespace ldatrain::alias
