#pragma once

#include <cmath>
#include <cstdint>
#include <span>
#include <string>
#include <string_view>

#include "corpus/base/team.hpp"

/// What the readers of a column share.
namespace ldatrain::lda {

/// This member's part of a column. It may be empty if none of its documents has the column.
using ColumnValues = std::span<const std::string>;

/// Whether nearly all of the `filled` values could be read.
inline bool are_most(std::uint64_t read, std::uint64_t filled) {
  return read > 0 && read * 10 >= filled * 9;
}

struct Extent {
  double least = HUGE_VAL;
  double most = -HUGE_VAL;
};

/// Both pass over NaN.
Extent team_extent(std::span<const double> numbers, const corpus::Team& team);
std::uint64_t team_count(std::span<const double> numbers, const corpus::Team& team);

}  // namespace ldatrain::lda
