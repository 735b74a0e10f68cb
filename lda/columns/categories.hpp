#pragma once

#include <cstddef>

#include "corpus/base/documents.hpp"
#include "lda/columns/values.hpp"

namespace ldatrain::lda {

inline constexpr std::size_t kMostSpellings = 20'000;

/// Types `column` as a category. Unless it comes with its levels, values that differ only in case
/// or spaces are one level, in their commonest spelling, and the levels are sorted. There are none
/// if it has over kMostSpellings. The members of `team` call it together.
void read_categories(corpus::Column& column, const corpus::Team& team);

/// Each value's place among `levels`, whatever its case and spaces; NaN if it is none of them.
std::vector<double> places_among(std::span<const std::string> levels, ColumnValues values);

}  // namespace ldatrain::lda
