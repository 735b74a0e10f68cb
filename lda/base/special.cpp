#include "lda/base/special.hpp"

#include <initializer_list>

namespace ldatrain::lda {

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

double log_gamma(double x) {
  double product = 1;
  while (x < 12) {
    product *= x;
    x += 1;
  }
  // Stirling's series, with coefficients B_2n / (2n (2n - 1)).
  double series = 0;
  for (const double c : {1.0 / 1188, -1.0 / 1680, 1.0 / 1260, -1.0 / 360, 1.0 / 12}) {
    series = (series / (x * x)) + c;
  }
  return ((x - 0.5) * portable_log(x)) - x + (portable_log(2 * std::numbers::pi) / 2) +
         (series / x) - portable_log(product);
}

}  // namespace ldatrain::lda
