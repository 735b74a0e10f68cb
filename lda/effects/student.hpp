#pragma once

/// Student's t distribution, and intervals from it.
namespace ldatrain::lda {

struct Interval {
  double low;
  double high;
};

/// The probability of a value further from zero than `t`.
double two_sided_p(double t, double degrees);

/// The half-width of a 95% interval, in standard errors.
double t_for_95_percent(double degrees);

/// The size of the standard normal value that has this two-sided p.
double normal_deviate(double p);

/// Wilson's 95% interval for a mean proportion p, which stays between 0 and 1. Its `variance` is
/// taken as at least `least_factor` p (1 - p), since a group without a topic shows none. `t` is
/// from t_for_95_percent().
Interval proportion_interval(double mean, double variance, double least_factor, double t);

}  // namespace ldatrain::lda
