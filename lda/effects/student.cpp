#include "lda/effects/student.hpp"

#include <cmath>
#include <numbers>
#include <unsupported/Eigen/SpecialFunctions>

namespace ldatrain::lda {

double two_sided_p(double t, double degrees) {
  constexpr double kNearlyNormal = 1e6;
  if (degrees > kNearlyNormal) return std::erfc(std::abs(t) / std::numbers::sqrt2);
  return Eigen::numext::betainc(degrees / 2, 0.5, degrees / (degrees + (t * t)));
}

double t_for_95_percent(double degrees) {
  double low = 1.9;
  double high = 13;  // one degree of freedom has 12.7
  for (int step = 0; step < 48; ++step) {
    const double middle = (low + high) / 2;
    (two_sided_p(middle, degrees) > 0.05 ? low : high) = middle;
  }
  return high;
}

}  // namespace ldatrain::lda
