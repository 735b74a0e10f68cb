#pragma once

#include <cstdint>

#include "alias/psa.hpp"

namespace ldatrain::alias::cpu {

/// What pack() does, in loops that suit a CPU. `lists.ends[-1]` must be zero.
void pack_tiles(const Lists& lists, std::uint32_t first, std::uint32_t last, Row* rows);

}  // namespace ldatrain::alias::cpu
