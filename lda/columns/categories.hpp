#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include "lda/columns/values.hpp"

namespace ldatrain::lda {

/// The different values of a column. Those that differ only in case or spaces are one.
struct Categories {
  static constexpr std::uint32_t kMissing = ~std::uint32_t{0};
  static constexpr std::size_t kMostSpellings = 20'000;

  /// The team's categories, the commonest first, each in its commonest spelling. There are none if
  /// the column has over kMostSpellings.
  std::vector<std::string> labels;
  std::vector<std::uint32_t> of_document;  ///< Into `labels`, or kMissing.
  std::uint64_t filled = 0;                ///< How many of the team's documents have one.
};

/// The members of `team` call it together.
Categories read_categories(ColumnValues values, const corpus::Team& team);

}  // namespace ldatrain::lda
