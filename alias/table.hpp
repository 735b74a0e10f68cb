#pragma once

#include <cstdint>
#include <stdexcept>

#include "alias/portable.hpp"

/// Alias tables (Walker 1977) in exact integers. See docs/alias.md.
namespace ldatrain::alias {

/// The mass of one row. A table of N rows holds integer weights that sum to exactly N times this.
inline constexpr std::uint32_t kRowMass = std::uint32_t{1} << 31;

inline constexpr std::uint64_t kMaxItems = (std::uint64_t{1} << 31) - 1;

/// Tables up to this size spend 32 random bits on a draw, and larger ones 64.
inline constexpr std::uint32_t kMaxSmallTable = std::uint32_t{1} << 16;

/// Row i gives `threshold` of its mass to item i, and the rest to item `alias`.
struct alignas(8) Row {
  std::uint32_t threshold;
  std::uint32_t alias;

  bool operator==(const Row&) const = default;
};

enum class Method : std::uint8_t {
  kAuto,     ///< PSA+, which falls back to PSA wherever greedy packing does not pay.
  kVose,     ///< Sequential, with work lists (Vose 1991).
  kPsa,      ///< Split and pack (Hübschle-Schneider and Sanders 2019).
  kPsaPlus,  ///< PSA after greedy packing within sections.
};

/// Weights or sizes that make no table. The message names the index or the limit.
class Error : public std::invalid_argument {
 public:
  using std::invalid_argument::invalid_argument;
};

/// The item at `position`: a row number above 32 bits of fraction.
LDATRAIN_HOST_DEVICE inline std::uint32_t item_at(const Row* rows, std::uint64_t position) {
  const auto index = static_cast<std::uint32_t>(position >> 32);
  const Row row = rows[index];
  return (static_cast<std::uint32_t>(position) >> 1) < row.threshold ? index : row.alias;
}

/// One draw from a table of up to kMaxSmallTable rows.
LDATRAIN_HOST_DEVICE inline std::uint32_t draw_small(const Row* rows, std::uint32_t size,
                                                     std::uint32_t bits) {
  return item_at(rows, std::uint64_t{bits} * size);
}

/// One draw from a table of any size.
LDATRAIN_HOST_DEVICE inline std::uint32_t draw_large(const Row* rows, std::uint32_t size,
                                                     std::uint32_t high, std::uint32_t low) {
  return item_at(rows, (std::uint64_t{high} * size) + ((std::uint64_t{low} * size) >> 32));
}

/// Puts the 16-bit labels of each row's item (low half) and alias (high half) in its alias field,
/// so that a draw from a sparse distribution needs no second look-up.
LDATRAIN_HOST_DEVICE inline void attach_labels(Row* rows, const std::uint32_t* labels,
                                               std::uint32_t size) {
  for (std::uint32_t i = 0; i < size; ++i)
    rows[i].alias = labels[i] | (labels[rows[i].alias] << 16);
}

}  // namespace ldatrain::alias
