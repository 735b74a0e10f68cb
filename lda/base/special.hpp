#pragma once

#include <cstring>
#include <limits>
#include <numbers>

#include "alias/scale.hpp"

/// Functions that shape the model, made of + - x / alone. The C library's versions may differ in
/// the last bit from one machine to another, and a model must not. `Real` is float or double.
namespace ldatrain::lda {

/// For exponents that give a normal number.
template <class Real>
LDATRAIN_HOST_DEVICE Real power_of_two(int exponent) {
  using W = alias::WeightBits<Real>;
  using Bits = W::Bits;
  const auto bits = static_cast<Bits>(exponent + std::numeric_limits<Real>::max_exponent - 1)
                    << W::kFractionBits;
  Real value = 0;
  std::memcpy(&value, &bits, sizeof value);
  return value;
}

/// For positive, normal `x` below 2^100.
template <class Real>
LDATRAIN_HOST_DEVICE Real portable_log(Real x) {
  using W = alias::WeightBits<Real>;
  int exponent = W::exponent(W::of(x)) - std::numeric_limits<Real>::max_exponent + 2;
  Real mantissa = x * power_of_two<Real>(-exponent);
  if (mantissa < std::numbers::sqrt2_v<Real> / 2) {
    mantissa *= 2;
    --exponent;
  }
  // log m = 2 atanh t
  const Real t = (mantissa - 1) / (mantissa + 1);
  Real series = 0;
  for (int n = sizeof(Real) == 4 ? 9 : 21; n > 0; n -= 2)
    series = (series * t * t) + (1 / static_cast<Real>(n));
  return (static_cast<Real>(exponent) * std::numbers::ln2_v<Real>)+(2 * t * series);
}

/// For |x| < 80.
template <class Real>
LDATRAIN_HOST_DEVICE Real portable_exp(Real x) {
  const int doublings = static_cast<int>((x / std::numbers::ln2_v<Real>)+Real{200.5}) - 200;
  const Real rest = x - (static_cast<Real>(doublings) * std::numbers::ln2_v<Real>);
  Real series = 1;
  for (int n = sizeof(Real) == 4 ? 7 : 14; n > 0; --n)
    series = 1 + (series * rest * (1 / static_cast<Real>(n)));
  return series * power_of_two<Real>(doublings);
}

/// For positive `x`.
double digamma(double x);
double log_gamma(double x);

}  // namespace ldatrain::lda
