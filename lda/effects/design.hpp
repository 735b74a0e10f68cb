#pragma once

#include <cstdint>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "lda/effects/covariates.hpp"
#include "lda/effects/spline.hpp"
#include "lda/model/study.hpp"

namespace ldatrain::lda {

/// A figure that is reported: a weighted sum of the coefficients.
struct Contrast {
  std::string name;
  std::vector<double> weights;  ///< [Design::width()]
  bool is_height = false;       ///< Of a trend, at one of its knots.
  std::string baseline = {};    ///< See Effect.
};

/// The rows and columns of a regression: an intercept, and then the columns of each covariate.
class Design {
 public:
  /// Logs the documents that are left out. Throws InputError if a covariate is constant or has too
  /// many levels, or too few documents are left.
  Design(const Study& study, std::vector<Covariate> covariates);

  /// The documents that have words and all values, rising.
  const std::vector<std::size_t>& documents() const { return documents_; }
  /// Rows of one cluster follow each other. A cluster is a source, or else one document.
  std::size_t cluster_of(std::size_t row) const { return clusters_[documents_[row]]; }
  std::size_t cluster_count() const;

  std::size_t width() const { return width_; }
  /// Sets all of `out`, which has width() numbers.
  void fill_row(std::size_t row, std::span<double> out) const;
  /// The covariate that has a column other than the intercept.
  const std::string& owner_of(std::size_t column) const;
  const std::vector<Contrast>& contrasts() const { return contrasts_; }

 private:
  struct Block {
    Covariate covariate;
    std::size_t first = 0;  ///< Its first column.
    double least = 0;       ///< A number is scaled, from this
    double range = 1;       ///< by this, so that large ones lose no digits.
    std::optional<NaturalSpline> spline = {};
  };

  void drop_missing(const Study& study);
  /// True if it dropped any.
  bool drop_rare_levels(const Covariate& covariate);
  void lay_out(Block& block);
  void add_levels(Block& block);
  void add_trend(const Block& block, const NaturalSpline& spline);
  void add_contrast(std::string name, std::size_t first, std::span<const double> weights);

  std::vector<Block> blocks_;
  std::vector<std::size_t> clusters_;  ///< [all documents]
  std::vector<std::size_t> documents_;
  std::size_t width_ = 1;
  std::vector<Contrast> contrasts_;
};

}  // namespace ldatrain::lda
