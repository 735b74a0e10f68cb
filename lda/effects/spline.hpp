#pragma once

#include <cstddef>
#include <span>
#include <vector>

namespace ldatrain::lda {

/// B-splines with knots at the quantiles of some values, as R's bs() has them.
class Spline {
 public:
  static constexpr std::size_t kMostDegree = 3;

  /// `sorted` has two or more different values. There are `size` splines, which is 2 or more; or
  /// fewer, if knots coincide.
  Spline(std::span<const double> sorted, std::size_t size);

  std::size_t size() const { return knots_.size() - degree_ - 1; }
  /// The number of splines that are not zero at one place.
  std::size_t order() const { return degree_ + 1; }
  /// Writes the heights of order() splines, and returns the number of the first.
  std::size_t evaluate(double x, std::span<double> heights) const;
  /// Where a spline lies, from 0 to 1. As coefficients, these make a straight line.
  double place(std::size_t spline) const;

 private:
  std::size_t degree_;
  std::vector<double> knots_;  ///< Each end is there order() times.
};

}  // namespace ldatrain::lda
