#include "lda/effects/student.hpp"

#include <algorithm>
#include <boost/math/distributions/students_t.hpp>
#include <cmath>
#include <numbers>

namespace ldatrain::lda {
namespace {

namespace policies = boost::math::policies;
/// Without the promotion to long double, which is slow and differs between processors.
using InDoubles = policies::policy<policies::promote_double<false>>;
using Student = boost::math::students_t_distribution<double, InDoubles>;

}  // namespace

double two_sided_p(double t, double degrees) {
  if (std::isinf(t)) return 0;
  return std::isnan(t) ? 1 : 2 * cdf(Student(degrees), -std::abs(t));
}

double t_for_95_percent(double degrees) { return quantile(Student(degrees), 0.975); }

double normal_deviate(double p) {
  return std::numbers::sqrt2 * boost::math::erfc_inv(std::clamp(p, 1e-300, 1.0), InDoubles());
}

Interval proportion_interval(double mean, double variance, double least_factor, double t) {
  const double p = std::clamp(mean, 0.0, 1.0);
  const double spread = p * (1 - p);
  // A curve can come near zero though its documents do not, so it counts as one error above it.
  const double factor = variance / std::max({spread, std::sqrt(variance), 1e-300});
  const double a = t * t * std::max(factor, least_factor);
  const double half = std::sqrt((a * spread) + (a * a / 4));
  return {std::clamp((p + (a / 2) - half) / (1 + a), 0.0, p),
          std::clamp((p + (a / 2) + half) / (1 + a), p, 1.0)};
}

}  // namespace ldatrain::lda
