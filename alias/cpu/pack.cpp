#include "alias/cpu/pack.hpp"

#include <algorithm>
#include <array>
#include <cstddef>
#include <span>

namespace ldatrain::alias::cpu {
namespace {

using Index = std::ptrdiff_t;

constexpr std::uint32_t kTileRows = 4096;

/// Below this, splitting costs more than it gains.
constexpr std::uint32_t kFewestRows = 48;

/// A split within a tile. Heavies lie in falling slots, so `heavy` counts down from zero.
struct Place {
  Index light;
  Index heavy;
};

struct ItemRow {
  std::uint32_t item;
  Row row;
};

/// Four rows at a time, with all their loads before any store.
template <class RowOf>
inline void write_rows(Index count, Row* rows, const RowOf& row_of) {
  Index i = 0;
  for (; i + 4 <= count; i += 4) {
    const ItemRow a = row_of(i);
    const ItemRow b = row_of(i + 1);
    const ItemRow c = row_of(i + 2);
    const ItemRow d = row_of(i + 3);
    rows[a.item] = a.row;
    rows[b.item] = b.row;
    rows[c.item] = c.row;
    rows[d.item] = d.row;
  }
  for (; i < count; ++i) rows[row_of(i).item] = row_of(i).row;
}

/// The rows between two splits.
class Tile {
 public:
  Tile(const Lists& lists, Split from, Split to)
      : light_items_(lists.items + from.light),
        light_ends_(lists.ends + from.light),
        heavy_items_(lists.items + (lists.top - from.heavy)),
        heavy_ends_(lists.ends + (lists.top - from.heavy)),
        lights_(to.light - from.light),
        heavies_(to.heavy - from.heavy) {}

  void pack(Row* rows) const {
    if (heavies_ * 16 < lights_) {
      pack_runs(rows);
    } else {
      pack_mixed(rows);
    }
  }

 private:
  ItemRow light_row(Place at) const {
    return {light_items_[at.light],
            packed_row(light_ends_[at.light], light_ends_[at.light - 1], heavy_items_[at.heavy])};
  }
  ItemRow heavy_row(Place at) const {
    return {heavy_items_[at.heavy], packed_row(light_ends_[at.light - 1], heavy_ends_[at.heavy],
                                               heavy_items_[at.heavy - 1])};
  }
  /// -1 if Packer::heavy_is_next(), else 0.
  Index if_heavy(Place at) const {
    return ~static_cast<Index>(light_ends_[at.light - 1] - heavy_ends_[at.heavy]) >> 63;
  }
  bool heavy_is_next(Place at) const { return if_heavy(at) != 0; }

  Place place_after(Index rows) const {
    const Index heavies = partition_point(std::max<Index>(rows - lights_, 0), std::min(rows, heavies_),
                                          [&](Index j) { return heavy_is_next({rows - j - 1, -j}); });
    return {rows - heavies, -heavies};
  }

  /// The end of the lights from `at` on that the same heavy gives to.
  Index run_end(Place at) const {
    while (at.light + 8 < lights_ && !heavy_is_next({at.light + 8, at.heavy})) at.light += 8;
    while (at.light < lights_ && !heavy_is_next(at)) ++at.light;
    return at.light;
  }

  /// With few heavies, each gives to a long run of lights.
  void pack_runs(Row* rows) const {
    for (Place at{0, 0}; at.heavy >= -heavies_; --at.heavy) {
      const Index end = run_end(at);
      write_rows(end - at.light, rows, [&](Index i) { return light_row({at.light + i, at.heavy}); });
      at.light = end;
      if (at.heavy > -heavies_) rows[heavy_items_[at.heavy]] = heavy_row(at).row;
    }
  }

  /// Finds where in the other list each item is packed, and then writes the rows. A step of the
  /// merge has no branch but must wait for its loads, so four splits take turns.
  void pack_mixed(Row* rows) const {
    std::array<std::int16_t, kTileRows + 2> room;  // NOLINT: the merge fills it
    std::int16_t* const light_at = &room[heavies_];
    std::int16_t* const heavy_at = light_at + 1;
    // A step notes the place for both items, and moves past one, whose note is then final.
    const auto step = [=](Place& at, Index mask) {
      heavy_at[at.light] = static_cast<std::int16_t>(at.heavy);
      light_at[at.heavy] = static_cast<std::int16_t>(at.light);
      at.heavy += mask;
      at.light += 1 + mask;
    };
    const Index share = (lights_ + heavies_) / 4;
    const std::array starts = {place_after(share), place_after(2 * share), place_after(3 * share)};
    Place a{0, 0};
    auto [b, c, d] = starts;
    for (Index turn = 0; turn < share; ++turn) {
      const Index for_a = if_heavy(a);
      const Index for_b = if_heavy(b);
      const Index for_c = if_heavy(c);
      const Index for_d = if_heavy(d);
      step(a, for_a);
      step(b, for_b);
      step(c, for_c);
      step(d, for_d);
    }
    while (d.light - d.heavy < lights_ + heavies_) step(d, if_heavy(d));
    // The last notes of one split may have overwritten the first final ones of the next.
    for (const Place start : starts) {
      light_at[start.heavy] = static_cast<std::int16_t>(run_end(start));
      Place at = start;
      while (at.heavy > -heavies_ && heavy_is_next(at)) --at.heavy;
      heavy_at[start.light] = static_cast<std::int16_t>(at.heavy);
    }
    write_rows(lights_, rows, [&](Index i) { return light_row({i, heavy_at[i]}); });
    write_rows(heavies_, rows, [&](Index j) { return heavy_row({light_at[-j], -j}); });
  }

  const std::uint32_t* light_items_;
  const std::uint64_t* light_ends_;
  const std::uint32_t* heavy_items_;
  const std::uint64_t* heavy_ends_;
  Index lights_;
  Index heavies_;
};

}  // namespace

void pack_tiles(const Lists& lists, std::uint32_t first, std::uint32_t last, Row* rows) {
  if (last - first < kFewestRows) {
    pack(Lists(lists), first, last, rows);  // a copy, which the stores to the rows cannot touch
    return;
  }
  for (Split from = split(lists, first); first < last;) {
    const std::uint32_t size = std::min(last - first, kTileRows);
    first += size;
    const Split to = split(lists, first, {from.heavy, from.heavy + size});
    Tile(lists, from, to).pack(rows);
    from = to;
  }
}

}  // namespace ldatrain::alias::cpu
