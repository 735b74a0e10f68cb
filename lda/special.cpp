#include "lda/special.hpp"

#include <cmath>
#include <initializer_list>
#include <numbers>

namespace ldatrain::lda {

// frexp, ldexp and floor are exact everywhere.

double portable_log(double x) {
  int exponent = 0;
  double mantissa = std::frexp(x, &exponent);
  if (mantissa < std::numbers::sqrt2 / 2) {
    mantissa *= 2;
    --exponent;
  }
  // log m = 2 atanh t
  const double t = (mantissa - 1) / (mantissa + 1);
  double series = 0;
  for (int n = 21; n > 0; n -= 2) series = (series * t * t) + (1.0 / n);
  return (exponent * std::numbers::ln2) + (2 * t * series);
}

double portable_exp(double x) {
  const double doublings = std::floor((x / std::numbers::ln2) + 0.5);
  const double rest = x - (doublings * std::numbers::ln2);
  double series = 1;
  for (int n = 14; n > 0; --n) series = 1 + (series * rest / n);
  return std::ldexp(series, static_cast<int>(doublings));
}

double digamma(double x) {
  double below = 0;
  while (x < 12) {
    below += 1 / x;
    x += 1;
  }
  // The asymptotic series, with coefficients B_2n / 2n.
  const double square = 1 / (x * x);
  double series = 0;
  for (const double c : {1.0 / 132, -1.0 / 240, 1.0 / 252, -1.0 / 120, 1.0 / 12}) {
    series = (series + c) * square;
  }
  return portable_log(x) - (0.5 / x) - series - below;
}

}  // namespace ldatrain::lda
