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

}  // namespace ldatrain::alias
