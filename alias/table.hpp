#pragma once

#include <cstdint>
#include <stdexcept>

#include "alias/portable.hpp"

/// Alias tables (Walker 1977) in exact integers. See docs/reference/alias.md.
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

/// How a GPU draws.
enum class Sampler : std::uint8_t {
  kAuto,       ///< One of the others, by the sizes of the table and of the output.
  kBaseline,   ///< Any thread reads any row.
  kSectioned,  ///< A block draws from one section of rows, which the cache should hold.
  kLimited,    ///< The same, with a single block on each multiprocessor to keep the cache its own.
  kShared,     ///< A block copies its section to shared memory first.
};

/// Weights or sizes that make no table. The message names the index or the limit.
class Error : public std::invalid_argument {
 public:
  using std::invalid_argument::invalid_argument;
};

/// The item at `position`: a row number above 32 bits of fraction. `rows` starts at item `first`.
LDATRAIN_HOST_DEVICE inline std::uint32_t item_at(const Row* rows, std::uint64_t position,
                                                  std::uint32_t first = 0) {
  const auto index = static_cast<std::uint32_t>(position >> 32);
  const Row row = rows[index];
  return select((static_cast<std::uint32_t>(position) >> 1) < row.threshold, first + index,
                row.alias);
}

/// One draw from up to kMaxSmallTable rows: a table, or the section that starts at item `first`.
LDATRAIN_HOST_DEVICE inline std::uint32_t draw_small(const Row* rows, std::uint32_t size,
                                                     std::uint32_t bits, std::uint32_t first = 0) {
  return item_at(rows, std::uint64_t{bits} * size, first);
}

LDATRAIN_HOST_DEVICE inline std::uint64_t large_position(std::uint32_t size, std::uint32_t high,
                                                         std::uint32_t low) {
  return (std::uint64_t{high} * size) + ((std::uint64_t{low} * size) >> 32);
}

/// One draw from a table of any size.
LDATRAIN_HOST_DEVICE inline std::uint32_t draw_large(const Row* rows, std::uint32_t size,
                                                     std::uint32_t high, std::uint32_t low) {
  return item_at(rows, large_position(size, high, low));
}

/// Puts the 16-bit labels of each row's item (low half) and alias (high half) in its alias field,
/// so that a draw from a sparse distribution needs no second look-up.
LDATRAIN_HOST_DEVICE inline void attach_labels(Row* rows, const std::uint32_t* labels,
                                               std::uint32_t size) {
  for (std::uint32_t i = 0; i < size; ++i)
    rows[i].alias = labels[i] | (labels[rows[i].alias] << 16);
}

}  // namespace ldatrain::alias
