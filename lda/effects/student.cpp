#include "lda/effects/student.hpp"

#include <boost/math/distributions/students_t.hpp>
#include <cmath>

namespace ldatrain::lda {
namespace {

namespace policies = boost::math::policies;
/// Without the promotion to long double, which is slow and differs between processors.
using Student =
    boost::math::students_t_distribution<double, policies::policy<policies::promote_double<false>>>;

}  // namespace

double two_sided_p(double t, double degrees) {
  return std::isnan(t) ? 1 : 2 * cdf(Student(degrees), -std::abs(t));
}

double t_for_95_percent(double degrees) { return quantile(Student(degrees), 0.975); }

}  // namespace ldatrain::lda
