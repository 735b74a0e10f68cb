#pragma once

#include <cstdint>

#include "alias/portable.hpp"

namespace ldatrain::alias {

/// A counter-based generator: number i of a stream is a function of its key and i alone, so any
/// thread, vector lane or device can compute any of them. A stream holds 2^32 numbers.
class Random {
 public:
  // Multipliers from Wellons's search for 32-bit mixers of low bias.
  static constexpr std::uint32_t kMix1 = 0x21f0aaad;
  static constexpr std::uint32_t kMix2 = 0x735a2d97;
  static constexpr std::uint32_t kStride = 0x9e3779b9;

  LDATRAIN_HOST_DEVICE constexpr explicit Random(std::uint64_t seed) : key_(mix(seed + kGolden)) {}

  /// An independent stream for each `name`: an iteration, a word, a purpose.
  LDATRAIN_HOST_DEVICE constexpr Random fork(std::uint64_t name) const {
    return Random(key_ + (name * kGolden));
  }

  LDATRAIN_HOST_DEVICE constexpr std::uint32_t bits(std::uint32_t i) const {
    std::uint32_t x = (i * kStride) + low_key();
    x = (x ^ (x >> 16)) * kMix1;
    x = (x ^ (x >> 15) ^ high_key()) * kMix2;
    return x ^ (x >> 15);
  }

  LDATRAIN_HOST_DEVICE constexpr std::uint32_t low_key() const {
    return static_cast<std::uint32_t>(key_);
  }
  LDATRAIN_HOST_DEVICE constexpr std::uint32_t high_key() const {
    return static_cast<std::uint32_t>(key_ >> 32);
  }

 private:
  static constexpr std::uint64_t kGolden = 0x9e3779b97f4a7c15;

  /// The finaliser of SplitMix64 (Steele, Lea and Flood 2014).
  LDATRAIN_HOST_DEVICE static constexpr std::uint64_t mix(std::uint64_t x) {
    x = (x ^ (x >> 30)) * 0xbf58476d1ce4e5b9;
    x = (x ^ (x >> 27)) * 0x94d049bb133111eb;
    return x ^ (x >> 31);
  }

  std::uint64_t key_;
};

/// A whole number below `bound`.
LDATRAIN_HOST_DEVICE constexpr std::uint32_t below(std::uint32_t bits, std::uint32_t bound) {
  return static_cast<std::uint32_t>((std::uint64_t{bits} * bound) >> 32);
}

/// A float strictly between 0 and 1, on a grid of 2^23 points.
LDATRAIN_HOST_DEVICE constexpr float unit_float(std::uint32_t bits) {
  return static_cast<float>((bits >> 8) | 1U) * 0x1p-24F;
}

}  // namespace ldatrain::alias
