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

/// The batched samplers put each table's rows and then its samples on one line, and cut the line
/// into equal sections. This is the first table, and the first sample, that end after a cut.
struct BatchCut {
  /// The rows and samples in a section.
  static constexpr std::uint64_t kSectionWork = 8192;

  std::uint32_t table;
  std::uint64_t sample;

  /// How many cuts there are, with one at each end.
  static constexpr std::uint64_t count(std::uint64_t rows, std::uint64_t samples) {
    return divide_up(rows + samples, kSectionWork) + 1;
  }

  /// Cut `number` of at least one table. Both kinds of offsets are [tables + 1].
  LDATRAIN_HOST_DEVICE static BatchCut find(const std::uint64_t* offsets,
                                            const std::uint64_t* sample_offsets,
                                            std::uint32_t tables, std::uint64_t number) {
    const std::uint64_t point = number * kSectionWork;
    const std::uint32_t t = partition_point(0U, tables, [&](std::uint32_t i) {
      return offsets[i + 1] + sample_offsets[i + 1] <= point;
    });
    if (t == tables) return {t - 1, sample_offsets[t]};
    const std::uint64_t first = sample_offsets[t] + offsets[t + 1];
    return {t, (first < point ? point : first) - offsets[t + 1]};
  }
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
