#pragma once

#include <cstdint>
#include <string>

#include "alias/scale.hpp"
#include "alias/table.hpp"

/// Why weights make no table, in a form that a kernel can report and both devices word alike.
namespace ldatrain::alias {

struct Fault {
  enum class Kind : std::uint8_t {
    kNegative,  ///< For these three, `number` is the weight's index.
    kNan,
    kInfinite,
    kAllZero,  ///< For the others, it is the table's size.
    kEmpty,
    kTooMany,
    kTooManyForBatch,
    kBadOffsets,
  };

  Kind kind;
  std::uint64_t number;

  std::string message() const;
  std::string message(std::uint64_t table) const;
};

/// The first fault among `weights`, which are numbered from `first` and have one: a bad weight,
/// or else no positive one.
template <class Weight>
LDATRAIN_HOST_DEVICE Fault find_fault(const Weight* weights, std::uint64_t size,
                                      std::uint64_t first = 0) {
  using W = WeightBits<Weight>;
  for (std::uint64_t i = 0; i < size; ++i) {
    const typename W::Bits bits = W::of(weights[i]);
    if (bits < W::kFirstInvalid) continue;
    const typename W::Bits magnitude = bits & ~W::kSign;
    if (magnitude < W::kFirstInvalid) return {Fault::Kind::kNegative, first + i};
    return {magnitude == W::kFirstInvalid ? Fault::Kind::kInfinite : Fault::Kind::kNan, first + i};
  }
  return {size == 0 ? Fault::Kind::kEmpty : Fault::Kind::kAllZero, size};
}

/// Throws Error unless there are 1 to kMaxItems weights, and as many rows.
void check_sizes(std::uint64_t weights, std::uint64_t rows);

/// Throws Error unless a table of this size can be drawn from.
void check_table(std::uint64_t rows);

}  // namespace ldatrain::alias
