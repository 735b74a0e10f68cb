#include "lda/special.hpp"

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

}  // namespace ldatrain::lda
