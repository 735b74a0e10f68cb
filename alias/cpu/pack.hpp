#pragma once

#include <cstddef>
#include <cstdint>

#include "alias/psa.hpp"

namespace ldatrain::alias::cpu {

/// The lights and heavies between two splits. Light i is at index i, and heavy j at index -j, as
/// in Lists. The entries just before the first light and just after the last heavy must exist.
struct Tile {
  const std::uint32_t* light_items;
  const std::uint64_t* light_ends;
  std::ptrdiff_t lights;
  const std::uint32_t* heavy_items;
  const std::uint64_t* heavy_ends;
  std::ptrdiff_t heavies;
};

/// The start of `lists`, up to `end`.
inline Tile tile_of(const Lists& lists, Split end) {
  return {lists.items, lists.ends, end.light, lists.items + lists.top, lists.ends + lists.top,
          end.heavy};
}

/// What Packer does, in loops that suit a CPU. The lights' rows must hold their thresholds
/// already. No other rows than the tile's are touched.
void pack_tile(const Tile& tile, Row* rows);

}  // namespace ldatrain::alias::cpu
