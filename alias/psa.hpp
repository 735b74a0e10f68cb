#pragma once

#include <cstdint>

#include "alias/table.hpp"

/// The split and pack steps of PSA (Hübschle-Schneider and Sanders 2019).
///
/// An item is light if its weight is at most kRowMass, else heavy. Lights lack mass (a deficit)
/// and heavies have too much (an excess). Packing merges the prefix sums of the two, so the state
/// after any number of rows can be found by search, and the table does not depend on the splits.
namespace ldatrain::alias {

/// PSA+ packs a section greedily only if it has this many lights and this many heavies.
inline constexpr std::uint32_t kGreedyThreshold = 16;

/// Light or heavy items in table order. Both arrays have room for two entries past `size`.
struct ItemList {
  std::uint32_t* items;
  std::uint64_t* prefix;  ///< prefix[i]: the deficit, or excess, of the items before i.
  std::uint32_t size;
};

/// How many lights and heavies have their rows.
struct Split {
  std::uint32_t light;
  std::uint32_t heavy;
};

/// Writes the entries past the ends of the lists that let pack() run without testing for them.
LDATRAIN_HOST_DEVICE inline void seal(const ItemList& light, const ItemList& heavy) {
  light.items[light.size] = 0;
  light.prefix[light.size + 1] = light.prefix[light.size];
  heavy.items[heavy.size] = 0;  // the alias of full rows, which no draw reaches
  heavy.items[heavy.size + 1] = 0;
  heavy.prefix[heavy.size + 1] = ~std::uint64_t{0};
}

/// The state after `rows` rows: the most heavies whose excess the lights before them use up.
LDATRAIN_HOST_DEVICE inline Split split(const ItemList& light, const ItemList& heavy,
                                        std::uint32_t rows) {
  std::uint32_t low = rows > light.size ? rows - light.size : 0;
  std::uint32_t high = rows < heavy.size ? rows : heavy.size;
  while (low < high) {
    const std::uint32_t middle = high - ((high - low) / 2);
    if (heavy.prefix[middle] <= light.prefix[rows - middle]) {
      low = middle;
    } else {
      high = middle - 1;
    }
  }
  return {rows - low, low};
}

/// True if the next row is the current heavy's: it has no more than a row's mass left.
LDATRAIN_HOST_DEVICE inline bool heavy_is_next(const ItemList& light, const ItemList& heavy,
                                               Split at) {
  return heavy.prefix[at.heavy + 1] <= light.prefix[at.light];
}

/// Writes the next row and steps past it. The choice only selects indices, so it needs no branch.
LDATRAIN_HOST_DEVICE inline void pack_row(const ItemList& light, const ItemList& heavy, Split& at,
                                          Row* rows) {
  const std::uint32_t is_heavy = heavy_is_next(light, heavy, at) ? 1 : 0;
  const std::uint32_t if_heavy = 0U - is_heavy;
  const auto select = [if_heavy](std::uint32_t for_heavy, std::uint32_t for_light) {
    return for_light ^ ((for_light ^ for_heavy) & if_heavy);
  };
  // A gap is at most kRowMass, so the low halves of the sums give it.
  const auto deficit = static_cast<std::uint32_t>(light.prefix[at.light]);
  const std::uint32_t gap =
      select(deficit - static_cast<std::uint32_t>(heavy.prefix[at.heavy + 1]),
             static_cast<std::uint32_t>(light.prefix[at.light + 1]) - deficit);
  const std::uint32_t item = select(heavy.items[at.heavy], light.items[at.light]);
  at.heavy += is_heavy;
  at.light += 1 - is_heavy;
  rows[item] = Row{kRowMass - gap, heavy.items[at.heavy]};
}

/// Writes rows `first` to `last`, counted in packing order, of sealed lists.
LDATRAIN_HOST_DEVICE inline void pack(const ItemList& light, const ItemList& heavy,
                                      std::uint32_t first, std::uint32_t last, Row* rows) {
  Split at = split(light, heavy, first);
  for (std::uint32_t row = first; row < last; ++row) pack_row(light, heavy, at, rows);
}

/// Packs the sealed lists of one section until it lacks a light, or a next heavy to be an alias.
LDATRAIN_HOST_DEVICE inline Split pack_greedily(const ItemList& light, const ItemList& heavy,
                                                Row* rows) {
  Split at{0, 0};
  if (light.size < kGreedyThreshold || heavy.size < kGreedyThreshold) return at;
  while (heavy_is_next(light, heavy, at) ? at.heavy + 1 < heavy.size : at.light < light.size) {
    pack_row(light, heavy, at, rows);
  }
  return at;
}

}  // namespace ldatrain::alias
