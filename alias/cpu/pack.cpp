#include "alias/cpu/pack.hpp"

#include <algorithm>
#include <array>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "alias/cpu/pack.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

#include "alias/cpu/dispatch.hpp"

HWY_BEFORE_NAMESPACE();
namespace ldatrain::alias::cpu::HWY_NAMESPACE {
namespace {

// Vectors are faster only with four or more 64-bit lanes.
#if HWY_ARCH_X86 && HWY_TARGET <= HWY_AVX2

namespace hn = hwy::HWY_NAMESPACE;

using Index = std::ptrdiff_t;

constexpr Index kLanes = 4;
constexpr hn::CappedTag<std::int64_t, kLanes> kI64;

/// Each heavy waits for the one before it, so this many splits take turns.
constexpr Index kSplits = 4;

/// How many lights go to the heavies before this one, which must not be the first. No branch
/// depends on the data.
HWY_INLINE Index lights_before(const Tile& tile, Index heavy) {
  const std::uint64_t excess = tile.heavy_ends[1 - heavy];
  Index low = 0;
  for (Index size = tile.lights + 1; size > 1; size -= size / 2) {
    low += tile.light_ends[low + (size / 2) - 2] < excess ? size / 2 : 0;
  }
  return low;
}

/// Writes a heavy's row, and names it in `donors` for its run of lights, which starts at `light`.
/// Returns the run's end. It looks at kWindow lights at once, and overwrites up to as many donors
/// after the run.
template <Index kWindow>
HWY_INLINE Index pack_heavy(const Tile& tile, Index heavy, Index light, std::uint32_t* donors,
                            Row* rows) {
  const hn::CappedTag<std::uint32_t, std::min(kWindow, 2 * kLanes)> words;
  const auto* const deficits = reinterpret_cast<const std::int64_t*>(tile.light_ends - 1);
  const auto excess = hn::Set(kI64, static_cast<std::int64_t>(tile.heavy_ends[-heavy]));
  const auto item = hn::Set(words, tile.heavy_items[-heavy]);
  Index taken = 0;
  do {
    for (Index i = 0; i < kWindow; i += 2 * kLanes) hn::StoreU(item, words, donors + light + i);
    taken = 0;
    for (Index i = 0; i < kWindow; i += kLanes) {
      taken += hn::CountTrue(kI64, hn::Lt(hn::LoadU(kI64, deficits + light + i), excess));
    }
    light += taken;
  } while (HWY_UNLIKELY(taken == kWindow));
  Row& row = rows[tile.heavy_items[-heavy]];
  row.threshold = packed_row(deficits[light], tile.heavy_ends[-heavy], 0).threshold;
  row.alias = tile.heavy_items[-heavy - 1];
  return light;
}

/// Packs most of a tile, and returns how much. It stops where a window would pass the last light.
template <Index kWindow>
HWY_INLINE Split pack_in_windows(const Tile tile, Row* rows) {
  Index heavies = tile.heavies;
  while (heavies > 0 && tile.heavy_ends[1 - heavies] > tile.light_ends[tile.lights - kWindow])
    --heavies;
  const Index turns = heavies / kSplits;
  if (turns == 0) return {0, 0};
  std::array<Index, kSplits> starts{};
  for (Index s = 1; s < kSplits; ++s) starts[s] = lights_before(tile, s * turns);

  // A gap of one window follows the donors of each split.
  std::array<std::uint32_t, kSectionSize + (kSplits * kWindow)>
      donors;  // NOLINT: the loop fills it
  std::array<Index, kSplits> ends = starts;
  for (Index turn = 0; turn < turns; ++turn) {
#pragma GCC unroll 4
    for (Index s = 0; s < kSplits; ++s) {
      ends[s] = pack_heavy<kWindow>(tile, (s * turns) + turn, ends[s], &donors[s * kWindow], rows);
    }
  }
#pragma GCC unroll 4
  for (Index s = 0; s < kSplits; ++s) {
#pragma GCC unroll 4
    for (Index i = starts[s]; i < ends[s]; ++i)
      rows[tile.light_items[i]].alias = donors[(s * kWindow) + i];
  }
  return {static_cast<std::uint32_t>(ends.back()), static_cast<std::uint32_t>(kSplits * turns)};
}

/// A window should seldom be too short for a run, since that costs a mispredicted branch.
HWY_FLATTEN Split pack_front(const Tile& tile, Row* rows) {
  return tile.lights > 2 * tile.heavies ? pack_in_windows<4 * kLanes>(tile, rows)
                                        : pack_in_windows<kLanes>(tile, rows);
}

#else

Split pack_front(const Tile& /*tile*/, Row* /*rows*/) { return {0, 0}; }

#endif

}  // namespace
}  // namespace ldatrain::alias::cpu::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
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

HWY_EXPORT(pack_front);

void pack_tile(const Tile& tile, Row* rows) {
  constexpr Index kFewestForVectors = 32;
  Split at{0, 0};
  if (std::min(tile.lights, tile.heavies) >= kFewestForVectors &&
      tile.lights <= Index{kSectionSize}) {
    at = HWY_DYNAMIC_DISPATCH(pack_front)(tile, rows);
  }
  const Tile rest{tile.light_items + at.light, tile.light_ends + at.light, tile.lights - at.light,
                  tile.heavy_items - at.heavy, tile.heavy_ends - at.heavy, tile.heavies - at.heavy};
  TilePacker(rest, rows).pack();
}

}  // namespace ldatrain::alias::cpu
#endif
