#pragma once

#include <span>
#include <vector>

#include "lda/effects/least_squares.hpp"
#include "lda/effects/saddlepoint.hpp"
#include "lda/effects/student.hpp"
#include "lda/effects/used_rows.hpp"

namespace ldatrain::lda {

/// What one topic's regression leaves.
struct Residuals {
  struct Sums {
    double squares = 0;
    double variances = 0;  ///< Of the proportions themselves, unless those are taken as known.
  };

  std::vector<double> values;  ///< [rows]
  std::vector<Sums> patterns;  ///< Over the rows of each of the design's.
  /// The residuals' variance, as a part of p (1 - p) for the expected proportion p.
  double dispersion = 0;
};

struct Tested {
  Interval interval;
  double p;
  double standard_error;
};

/// A figure of a regression is a weighted sum of the documents' proportions, with weights that do
/// not depend on the topic. This judges its error; docs/guides/effects.md has the method.
class LinearFigure {
 public:
  /// `contrast` has a weight for each coefficient. `rows` must outlive this.
  LinearFigure(std::span<const double> contrast, const Design& design, const UsedRows& rows,
               const Solution& solution, std::size_t topics);

  /// False if the figure rests on a single cluster, whose error nothing shows. Its results are
  /// then NaN.
  bool is_testable() const { return is_testable_; }
  /// For a difference or a slope. `room` is for its own use.
  Tested test(double estimate, const Residuals& residuals, std::vector<double>& room) const;
  /// For an expected proportion.
  Interval interval(double estimate, const Residuals& residuals) const;

 private:
  /// What the figure knows of a cluster.
  struct Part {
    double squares;    ///< Of its rows' weights.
    double jackknife;  ///< The factor of its squared residual in the variance.
    double to_pool;    ///< Turns its weighted residual into one that any cluster might have.
  };

  void weigh_clusters(const Design& design, const Solution& solution);
  double most_skewness() const;
  double cluster_residual(std::size_t cluster, const Residuals& residuals) const;
  double proportion_variance(const Residuals& residuals) const;
  Tested large_sample_test(double estimate, const Residuals& residuals) const;
  Tested careful_test(double estimate, const Residuals& residuals, std::vector<double>& pool) const;
  /// The variance that the figure would have if its documents were alike and independent.
  double document_variance(const Residuals& residuals) const;

  const UsedRows* rows_;
  std::vector<double> pattern_weights_;
  std::vector<double> weights_;  ///< [rows]
  std::vector<Part> parts_;      ///< [clusters]
  std::vector<double> chances_;  ///< [clusters] 1 if it takes part in the figure, down to 0.
  std::vector<WeightBin> bins_;  ///< Of the clusters' weights. None if Student's t is sure to hold.
  double squares_ = 0;           ///< Of the rows' weights.
  double cluster_squares_ = 0;
  double skewness_ = 0;  ///< Of the figure, for residuals whose own is 1.
  double degrees_ = 0;   ///< Satterthwaite's.
  double pool_ = 0;      ///< The sum of the chances.
  double coefficients_;
  double deviate_;       ///< Where a star is decided, over all topics.
  double widening_ = 1;  ///< Of the error, for what smoothing may have taken from the figure.
  bool is_testable_ = true;
  bool is_large_ = false;
  bool is_between_clusters_ = true;
};

}  // namespace ldatrain::lda
