#include "alias/cpu/pack.hpp"

#include <algorithm>
#include <array>

namespace ldatrain::alias::cpu {
namespace {

using Index = std::ptrdiff_t;

/// A split within a tile. `heavy` counts down from zero.
struct Place {
  Index light;
  Index heavy;

  Index rows() const { return light - heavy; }
};

/// The next light and the current heavy.
struct Pair {
  std::uint32_t light;
  std::uint32_t heavy;
};

// Some processors let no load pass a store whose address is not known yet. So the loops load
// several items before they store to any of their rows.
class TilePacker {
 public:
  TilePacker(const Tile& tile, Row* rows) : tile_(tile), rows_(rows) {}

  void pack() const {
    chain_heavies();
    pack_runs(tile_.heavies * 12 > tile_.lights && tile_.lights > 0 ? merge() : Place{0, 0});
  }

 private:
  /// A heavy's alias is the next heavy.
  void chain_heavies() const {
    const std::uint32_t* items = tile_.heavy_items;
    const std::uint32_t* const end = items - tile_.heavies;
    for (; items - end >= 4; items -= 4) {
      const std::array next = {items[0], items[-1], items[-2], items[-3], items[-4]};
      for (std::size_t i = 0; i < 4; ++i) rows_[next[i]].alias = next[i + 1];
    }
    for (; items != end; --items) rows_[items[0]].alias = items[-1];
  }

  Pair load(Place at) const { return {tile_.light_items[at.light], tile_.heavy_items[at.heavy]}; }
  bool heavy_is_next(Place at) const {
    return tile_.heavy_ends[at.heavy] <= tile_.light_ends[at.light - 1];
  }

  /// Writes both rows as if each were next, and moves past the one that is. So it has no branch.
  void step(Place& at, const Pair& pair) const {
    const std::uint64_t beyond = tile_.light_ends[at.light - 1] - tile_.heavy_ends[at.heavy];
    rows_[pair.light].alias = pair.heavy;
    rows_[pair.heavy].threshold = packed_row(beyond, 0, 0).threshold;
    const Index if_light = static_cast<Index>(beyond) >> 63;
    at.light -= if_light;
    at.heavy += ~if_light;
  }

  Place place_after(Index rows) const {
    const Index heavies =
        partition_point(std::max<Index>(rows - tile_.lights, 0), std::min(rows, tile_.heavies),
                        [&](Index j) { return heavy_is_next({rows - j - 1, -j}); });
    return {rows - heavies, -heavies};
  }

  /// Packs while both a light and a heavy of the tile are left, and returns where that ends.
  /// A step must wait for its loads, so two splits take turns.
  Place merge() const {
    Place end{tile_.lights - 1, 1 - tile_.heavies};
    while (end.light > 0 && heavy_is_next({end.light - 1, end.heavy})) --end.light;
    while (end.heavy < 0 && !heavy_is_next({end.light, end.heavy + 1})) ++end.heavy;
    const Index share = end.rows() < 48 ? 0 : end.rows() / 2;
    const Place start = place_after(share);
    Place a{0, 0};
    Place b = start;
#pragma GCC unroll 2
    for (Index turn = share; turn > 0; --turn) {
      const Pair for_a = load(a);
      const Pair for_b = load(b);
      step(a, for_a);
      step(b, for_b);
    }
    while (b.rows() < end.rows()) step(b, load(b));
    // The last steps of one split may have spoilt the first light and heavy of the other.
    if (share > 0) {
      finish_heavy({run_end(start), start.heavy});
      Place at = start;
      while (at.heavy > -tile_.heavies && heavy_is_next(at)) --at.heavy;
      rows_[tile_.light_items[at.light]].alias = tile_.heavy_items[at.heavy];
    }
    return end;
  }

  /// The end of the lights from `at` on that the same heavy gives to.
  Index run_end(Place at) const {
    while (at.light + 8 < tile_.lights && !heavy_is_next({at.light + 8, at.heavy})) at.light += 8;
    while (at.light < tile_.lights && !heavy_is_next(at)) ++at.light;
    return at.light;
  }

  void finish_heavy(Place at) const {
    rows_[tile_.heavy_items[at.heavy]].threshold =
        packed_row(tile_.light_ends[at.light - 1], tile_.heavy_ends[at.heavy], 0).threshold;
  }

  /// Packs the rest, heavy by heavy. That suits few heavies, each with a long run of lights.
  void pack_runs(Place at) const {
    for (;; --at.heavy) {
      const Index end = run_end(at);
      const std::uint32_t donor = tile_.heavy_items[at.heavy];
      for (; at.light + 4 <= end; at.light += 4) {
        std::array<std::uint32_t, 4> items;  // NOLINT: the copy fills it
        std::copy_n(tile_.light_items + at.light, items.size(), items.begin());
        for (const std::uint32_t item : items) rows_[item].alias = donor;
      }
      for (; at.light < end; ++at.light) rows_[tile_.light_items[at.light]].alias = donor;
      if (at.heavy == -tile_.heavies) return;
      finish_heavy(at);
    }
  }

  Tile tile_;
  Row* rows_;
};

}  // namespace

void pack_tile(const Tile& tile, Row* rows) { TilePacker(tile, rows).pack(); }

}  // namespace ldatrain::alias::cpu
