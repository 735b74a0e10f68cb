#pragma once

#include <cstdint>
#include <cstring>
#include <limits>
#include <type_traits>

#include "alias/portable.hpp"

/// From floating-point weights to integers with an exact sum, in integer arithmetic alone.
///
/// Weights are taken in sections. Each is put in fixed point relative to the largest of its
/// section. The table's mass is shared among the sections by their sums, and a section's among its
/// items. Both steps round prefix sums, so errors cannot add up and a zero stays zero.
namespace ldatrain::alias {

/// Items in a section, for scaling and for the greedy packing of PSA+. Tables depend on it.
inline constexpr std::uint32_t kSectionSize = 1024;

LDATRAIN_HOST_DEVICE constexpr std::uint64_t section_count(std::uint64_t items) {
  return divide_up(items, kSectionSize);  // NOLINT(readability-suspicious-call-argument)
}

/// The section's items, of a table of `items`.
LDATRAIN_HOST_DEVICE constexpr std::uint32_t section_size(std::uint64_t items,
                                                          std::uint64_t section) {
  const std::uint64_t rest = items - (section * kSectionSize);
  return rest < kSectionSize ? static_cast<std::uint32_t>(rest) : kSectionSize;
}

/// A float or a double as its bits. Valid weights compare as their bits do.
template <class Weight>
struct WeightBits {
  using Bits = std::conditional_t<sizeof(Weight) == 4, std::uint32_t, std::uint64_t>;
  static constexpr int kFractionBits = std::numeric_limits<Weight>::digits - 1;
  static constexpr Bits kSign = Bits{1} << ((8 * sizeof(Bits)) - 1);
  /// Infinity. NaN and negative numbers lie above it.
  static constexpr Bits kFirstInvalid = (kSign - 1) >> kFractionBits << kFractionBits;

  LDATRAIN_HOST_DEVICE static Bits of(Weight weight) {
    Bits bits = 0;
    std::memcpy(&bits, &weight, sizeof bits);
    return bits == kSign ? 0 : bits;
  }

  /// The biased exponent; subnormal numbers share that of the smallest normal one.
  LDATRAIN_HOST_DEVICE static int exponent(Bits bits) {
    const auto field = static_cast<int>(bits >> kFractionBits);
    return field == 0 ? 1 : field;
  }

  /// The weight in fixed point, below 2^53, where `top` is the largest exponent of its section.
  LDATRAIN_HOST_DEVICE static std::uint64_t fixed(Bits bits, int top) {
    const int own = exponent(bits);
    const std::uint64_t digits = bits - (static_cast<Bits>(own - 1) << kFractionBits);
    return digits << (52 - kFractionBits) >> (top - own < 63 ? top - own : 63);
  }
};

/// The exponent of a section that holds a negative, infinite or NaN weight. Its sum is zero.
inline constexpr int kInvalidSection = -1;

struct SectionSum {
  std::uint64_t sum;  ///< Of the fixed-point weights.
  int exponent;       ///< The largest in the section.

  /// The least e with sum x 2^exponent < 2^e; zero if the section has no weight.
  LDATRAIN_HOST_DEVICE int magnitude() const {
    return sum == 0 ? 0 : exponent + 64 - leading_zeros(sum);
  }

  /// The sum on a scale that suits all of a table's `sections`; `top` is their largest magnitude.
  LDATRAIN_HOST_DEVICE std::uint64_t aligned(int top, std::uint64_t sections) const {
    const int shift = top - magnitude() + 64 - leading_zeros(sections);
    return sum == 0 || shift >= 64 ? 0 : sum << leading_zeros(sum) >> shift;
  }
};

template <class Weight>
LDATRAIN_HOST_DEVICE SectionSum sum_section(const Weight* weights, std::uint32_t size) {
  using W = WeightBits<Weight>;
  typename W::Bits largest = 0;
  for (std::uint32_t i = 0; i < size; ++i) {
    largest = W::of(weights[i]) > largest ? W::of(weights[i]) : largest;
  }
  if (largest >= W::kFirstInvalid) return {0, kInvalidSection};
  SectionSum section{0, W::exponent(largest)};
  for (std::uint32_t i = 0; i < size; ++i) {
    section.sum += W::fixed(W::of(weights[i]), section.exponent);
  }
  return section;
}

/// Maps prefix sums from [0, total] onto [0, mass], rounding down, with both ends exact.
class Scale {
 public:
  /// `mass` is below 2^63. A `total` of zero maps to zero.
  LDATRAIN_HOST_DEVICE Scale(std::uint64_t total, std::uint64_t mass) {
    if (total == 0) return;
    shift_ = leading_zeros(total);
    const std::uint64_t divisor = total << shift_;
    factor_ = divide_wide(mass, divisor - 1, divisor);
  }

  LDATRAIN_HOST_DEVICE std::uint64_t operator()(std::uint64_t prefix) const {
    return multiply_high(prefix << shift_, factor_);
  }

 private:
  std::uint64_t factor_ = 0;
  int shift_ = 0;
};

/// Turns fixed-point weights into integer ones, one after another.
class Rounder {
 public:
  /// `prefix` is the sum of the section's fixed-point weights before the first to come.
  LDATRAIN_HOST_DEVICE explicit Rounder(Scale scale, std::uint64_t prefix = 0)
      : scale_(scale), prefix_(prefix), given_(scale(prefix)) {}

  LDATRAIN_HOST_DEVICE std::uint64_t next(std::uint64_t fixed) {
    const std::uint64_t before = given_;
    prefix_ += fixed;
    given_ = scale_(prefix_);
    return given_ - before;
  }

  /// The sum of the section's integer weights so far.
  LDATRAIN_HOST_DEVICE std::uint64_t given() const { return given_; }

 private:
  Scale scale_;
  std::uint64_t prefix_;
  std::uint64_t given_;
};

}  // namespace ldatrain::alias
