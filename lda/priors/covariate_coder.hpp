#pragma once

#include <optional>
#include <span>
#include <vector>

#include "lda/effects/spline.hpp"
#include "lda/model/features.hpp"

namespace ldatrain::lda {

/// [columns][documents] The number, the time in years or the place among the levels; NaN where it
/// is missing.
using CovariateValues = std::vector<std::vector<double>>;

/// Turns the values of covariates into features. Every level and every spline has a column, since
/// the penalty needs no baseline. A missing value has no features, and so the average of the
/// levels.
class CovariateCoder {
 public:
  /// `coding` must outlive this. Throws InputError if it is malformed, or has too many columns.
  explicit CovariateCoder(const CovariateCoding& coding);

  const std::vector<FeatureTerm>& terms() const { return terms_; }
  std::size_t width() const { return terms_.back().first_column + terms_.back().columns; }

  /// A document that lacks all values gets an empty row.
  DocumentFeatures features(const CovariateValues& values) const;

 private:
  std::uint32_t columns_of(std::size_t c) const;
  std::uint32_t places_of(std::size_t c) const;
  std::vector<Feature> features_of_value(std::size_t c, double value) const;
  std::vector<Feature> row_of(std::span<const double> values) const;

  const CovariateCoding& coding_;
  std::vector<std::optional<Spline>> splines_;  ///< [columns]
  std::vector<FeatureTerm> terms_;
};

}  // namespace ldatrain::lda
