#pragma once

#include <span>
#include <vector>

namespace ldatrain::lda {

/// The natural cubic splines with given knots, less the constant: x itself, and a curve for each
/// inner knot (Hastie, Tibshirani and Friedman 2009, section 5.2.1).
class NaturalSpline {
 public:
  /// Puts up to five knots at the quartiles of `values`, which has two or more different ones.
  explicit NaturalSpline(std::vector<double> values);

  const std::vector<double>& knots() const { return knots_; }
  std::size_t size() const { return knots_.size() - 1; }
  /// Writes size() numbers, all 0 at the first knot.
  void evaluate(double x, std::span<double> out) const;

 private:
  std::vector<double> knots_;
};

}  // namespace ldatrain::lda
