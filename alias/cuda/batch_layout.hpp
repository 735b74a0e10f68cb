#pragma once

#include <cstdint>
#include <span>
#include <string>

#include "alias/table.hpp"

namespace ldatrain::alias::cuda {

inline constexpr std::uint64_t kMaxTables = (std::uint64_t{1} << 29) - 1;

/// Table t has the weights, and the rows, from offsets[t] on. The spans are of device memory.
struct BatchLayout {
  std::span<const std::uint64_t> offsets;  ///< [tables + 1]
  /// [tables], for tables that do not fill the room between their offsets; else empty.
  std::span<const std::uint32_t> sizes = {};
  /// No table has more rows than this. Up to 1,024 saves scratch, and less saves launches.
  std::uint32_t largest_table = kMaxSmallTable;
};

/// Throws Error for what the host can see to be wrong.
inline void check_layout(const BatchLayout& layout) {
  if (layout.offsets.empty() || layout.offsets.size() > kMaxTables + 1) {
    throw Error("a batch has an offset for each table and one more, and at most " +
                std::to_string(kMaxTables) + " tables");
  }
  if (!layout.sizes.empty() && layout.sizes.size() + 1 != layout.offsets.size()) {
    throw Error("a batch needs one size for each table, or none");
  }
}

}  // namespace ldatrain::alias::cuda
