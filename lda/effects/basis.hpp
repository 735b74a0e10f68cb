#pragma once

#include <optional>
#include <string>
#include <vector>

#include "lda/effects/covariates.hpp"
#include "lda/effects/spline.hpp"

namespace ldatrain::lda {

/// A figure that is reported: a weighted sum of coefficients.
struct Contrast {
  std::string name;
  std::vector<double> weights;
  bool is_height = false;     ///< Of a trend, at one of its quartiles.
  std::string baseline = {};  ///< See Effect.
};

/// A number in a sparse row.
struct RowEntry {
  std::size_t column;
  double value;
};

/// The columns that stand for one covariate: its number, its levels but the first, or its splines
/// but the first.
class Basis {
 public:
  /// `covariate` has only the rows that are used, and must outlive this. A trend whose smoothness
  /// is left to the data gets up to `most_splines`. Throws InputError if the covariate is constant.
  Basis(const Covariate& covariate, std::size_t most_splines);

  const Covariate& covariate() const { return *covariate_; }
  std::size_t width() const { return width_; }
  /// Sets `entries` to those of a value. Their number is the same for all values.
  void evaluate(double value, std::vector<RowEntry>& entries) const;

  /// The figures that tell what this covariate does.
  std::vector<Contrast> contrasts() const;
  /// The columns' values at which other covariates' figures are given: the baseline, the number 0,
  /// or the mean over a trend.
  std::vector<double> reference() const;

  bool is_penalized() const { return is_penalized_; }
  /// [width][width] The square of a curve's slope about its mean, summed over a range of length 1.
  std::vector<double> roughness() const;

 private:
  void add_to(std::vector<double>& sums, double value, double weight) const;
  std::vector<Contrast> trend_contrasts() const;

  const Covariate* covariate_;
  std::size_t width_ = 1;
  // A number is scaled from the first by the second, so that large ones lose no digits.
  double least_ = 0;
  double range_ = 1;
  std::optional<Spline> spline_;
  bool is_penalized_ = false;
  std::vector<double> quartiles_;  ///< Of a trend, with its end. None if it is a line.
};

}  // namespace ldatrain::lda
