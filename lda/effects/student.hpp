#pragma once

/// Student's t distribution.
namespace ldatrain::lda {

/// The probability of a value further from zero than `t`.
double two_sided_p(double t, double degrees);

/// The half-width of a 95% interval, in standard errors.
double t_for_95_percent(double degrees);

}  // namespace ldatrain::lda
