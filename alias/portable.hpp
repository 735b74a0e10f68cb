#pragma once

#include <cstdint>

/// Marks maths that the CPU and CUDA code share.
#ifdef __CUDACC__
#define LDATRAIN_HOST_DEVICE __host__ __device__
#else
#define LDATRAIN_HOST_DEVICE
#endif

namespace ldatrain::alias {

__extension__ using Uint128 = unsigned __int128;

/// The upper half of the product.
LDATRAIN_HOST_DEVICE constexpr std::uint64_t multiply_high(std::uint64_t a, std::uint64_t b) {
  return static_cast<std::uint64_t>((static_cast<Uint128>(a) * b) >> 64);
}

/// `value` must not be zero.
LDATRAIN_HOST_DEVICE inline int leading_zeros(std::uint64_t value) {
#ifdef __CUDA_ARCH__
  return __clzll(static_cast<long long>(value));
#else
  return __builtin_clzll(value);
#endif
}

LDATRAIN_HOST_DEVICE inline std::uint32_t count_ones(std::uint32_t bits) {
#ifdef __CUDA_ARCH__
  return __popc(bits);
#else
  return __builtin_popcount(bits);
#endif
}

/// (high x 2^64 + low) / divisor, where the divisor has its top bit set and is above `high`.
LDATRAIN_HOST_DEVICE inline std::uint64_t divide_wide(std::uint64_t high, std::uint64_t low,
                                                      std::uint64_t divisor) {
#ifdef __CUDA_ARCH__
  // Long division by 32-bit digits (Knuth's algorithm D). nvcc's own goes a bit at a time.
  std::uint64_t quotient = 0;
  for (int shift = 32; shift >= 0; shift -= 32) {
    const Uint128 part =
        (static_cast<Uint128>(high) << 32) | static_cast<std::uint32_t>(low >> shift);
    std::uint64_t digit = high / (divisor >> 32);
    while (static_cast<Uint128>(digit) * divisor > part) --digit;
    high = static_cast<std::uint64_t>(part) - (digit * divisor);
    quotient |= digit << shift;
  }
  return quotient;
#else
  return static_cast<std::uint64_t>(((static_cast<Uint128>(high) << 64) | low) / divisor);
#endif
}

/// `condition ? a : b` with no branch, for conditions that a processor cannot predict.
template <class Integer>
LDATRAIN_HOST_DEVICE inline Integer select(bool condition, Integer a, Integer b) {
#ifdef __CUDA_ARCH__
  return condition ? a : b;
#else
  return b ^ ((a ^ b) & (Integer{0} - Integer{condition}));
#endif
}

LDATRAIN_HOST_DEVICE constexpr std::uint64_t divide_up(std::uint64_t size, std::uint64_t part) {
  return (size + part - 1) / part;
}

/// The first index in [low, high) at which `is_before` fails, or `high`. It must not hold again.
template <class Index, class Predicate>
LDATRAIN_HOST_DEVICE Index partition_point(Index low, Index high, const Predicate& is_before) {
  while (low < high) {
    const Index middle = low + ((high - low) / 2);
    if (is_before(middle)) {
      low = middle + 1;
    } else {
      high = middle;
    }
  }
  return low;
}

}  // namespace ldatrain::alias
