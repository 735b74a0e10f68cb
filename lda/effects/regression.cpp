#include <fmt/format.h>

#include <Eigen/Cholesky>
#include <algorithm>
#include <cmath>
#include <numeric>

#include "corpus/base/error.hpp"
#include "lda/effects/design.hpp"
#include "lda/effects/effects.hpp"
#include "lda/effects/student.hpp"

namespace ldatrain::lda {
namespace {

using Eigen::Index;
using Matrix = Eigen::Matrix<double, Eigen::Dynamic, Eigen::Dynamic, Eigen::RowMajor>;

Index index_of(std::size_t size) { return static_cast<Index>(size); }

std::span<double> row_of(Matrix& matrix, Index row) {
  return {&matrix(row, 0), static_cast<std::size_t>(matrix.cols())};
}

/// Adds a' b to `sum`. All products go through here, so that Eigen compiles only one.
void add_product(const Matrix& a, const Matrix& b, Matrix& sum) {
  sum.noalias() += a.transpose() * b;
}

Matrix product(const Matrix& a, const Matrix& b) {
  Matrix result = Matrix::Zero(a.rows(), b.cols());
  add_product(a.transpose(), b, result);
  return result;
}

/// Least squares for all topics at once, in two passes over blocks of rows.
class Regression {
 public:
  Regression(const Study& study, const Design& design)
      : study_(study),
        design_(design),
        width_(index_of(design.width())),
        topics_(index_of(study.model.topics())),
        contrasts_(width_, index_of(design.contrasts().size())) {
    for (Index t = 0; t < contrasts_.cols(); ++t) {
      for (Index j = 0; j < width_; ++j) contrasts_(j, t) = design.contrasts()[t].weights[j];
    }
    Matrix gram = Matrix::Zero(width_, width_);
    Matrix moments = Matrix::Zero(width_, topics_);
    for_each_block([&](std::size_t, const Matrix& x, const Matrix& y) {
      add_product(x, x, gram);
      add_product(x, y, moments);
    });
    require_full_rank(gram);
    const Matrix inverse = gram.ldlt().solve(Matrix::Identity(width_, width_));
    coefficients_ = product(inverse, moments);
    influence_ = product(inverse, contrasts_);
  }

  /// [terms][topics], as is the next.
  Matrix estimates() const { return product(contrasts_.transpose(), coefficients_); }

  /// An estimate is a weighted sum of the documents' proportions. So the limit of the method of
  /// composition over many draws needs no draws: a proportion's variance adds once to the expected
  /// square of its residual, and once to the variance between the draws.
  Matrix variances(Proportions proportions) const {
    Matrix residual_part = Matrix::Zero(contrasts_.cols(), topics_);
    Matrix proportion_part = residual_part;
    Matrix cluster = residual_part;  // the sum over the rows of the cluster so far
    const std::size_t rows = design_.documents().size();
    const bool is_clustered = design_.cluster_count() < rows;
    for_each_block([&](std::size_t first, const Matrix& x, const Matrix& y) {
      const Matrix weights = product(x, influence_);
      const Matrix residuals = y - product(x, coefficients_);
      if (proportions == Proportions::kUncertain)
        add_product(weights.cwiseAbs2(), posterior_variances(first, y), proportion_part);
      if (!is_clustered) add_product(weights.cwiseAbs2(), residuals.cwiseAbs2(), residual_part);
      for (Index i = 0; is_clustered && i < x.rows(); ++i) {
        for (Index t = 0; t < cluster.rows(); ++t)
          cluster.row(t) += weights(i, t) * residuals.row(i);
        const std::size_t row = first + i;
        if (row + 1 < rows && design_.cluster_of(row + 1) == design_.cluster_of(row)) continue;
        residual_part += cluster.cwiseAbs2();
        cluster.setZero();
      }
    });
    // With a cluster for each row, this is the correction HC1.
    const auto n = static_cast<double>(rows);
    const auto clusters = static_cast<double>(design_.cluster_count());
    const double correction =
        clusters / (clusters - 1) * (n - 1) / (n - static_cast<double>(width_));
    return (correction * residual_part) + (2 * proportion_part);
  }

 private:
  template <class Visit>
  void for_each_block(const Visit& visit) const {
    constexpr std::size_t kBlockRows = 256;
    const std::vector<std::size_t>& documents = design_.documents();
    for (std::size_t first = 0; first < documents.size(); first += kBlockRows) {
      const Index rows = index_of(std::min(kBlockRows, documents.size() - first));
      Matrix x(rows, width_);
      Matrix y(rows, topics_);
      for (Index i = 0; i < rows; ++i) {
        design_.fill_row(first + i, row_of(x, i));
        study_.documents.shares(documents[first + i], study_.model.priors, row_of(y, i));
      }
      visit(first, x, y);
    }
  }

  /// Those of a Dirichlet distribution with the parameters n_dk + alpha_k.
  Matrix posterior_variances(std::size_t first, const Matrix& means) const {
    const std::vector<double>& alpha = study_.model.priors.alpha;
    const double alpha_sum = std::accumulate(alpha.begin(), alpha.end(), 0.0);
    Matrix variances = means - means.cwiseAbs2();
    for (Index i = 0; i < means.rows(); ++i) {
      const std::uint64_t length = study_.documents.length(design_.documents()[first + i]);
      variances.row(i) /= static_cast<double>(length) + alpha_sum + 1;
    }
    return variances;
  }

  /// Eliminates the columns in order, to name the first that the earlier ones leave nothing of.
  void require_full_rank(const Matrix& gram) const {
    constexpr double kLeastLeft = 1e-10;
    Matrix rest = gram;
    for (Index j = 0; j < width_; ++j) {
      if (rest(j, j) <= kLeastLeft * gram(j, j)) {
        throw corpus::InputError(fmt::format(
            "{} is collinear with the columns before it, so their effects cannot be told apart; "
            "leave one of them out",
            corpus::in_quotes(design_.owner_of(j))));
      }
      for (Index i = j + 1; i < width_; ++i) rest.row(i) -= rest(i, j) / rest(j, j) * rest.row(j);
    }
  }

  const Study& study_;
  const Design& design_;
  Index width_;
  Index topics_;
  Matrix contrasts_;     ///< [columns][terms]
  Matrix coefficients_;  ///< [columns][topics]
  Matrix influence_;     ///< [columns][terms]: a row of x times this is its weight in each term.
};

void adjust_over_topics(std::vector<Effect>& rows, std::size_t terms) {
  for (std::size_t term = 0; term < terms; ++term) {
    std::vector<Effect*> order;
    for (std::size_t i = term; i < rows.size(); i += terms) order.push_back(&rows[i]);
    std::ranges::sort(order, {}, &Effect::p);
    double least = 1;
    for (std::size_t rank = order.size(); rank > 0; --rank) {
      const double factor = static_cast<double>(order.size()) / static_cast<double>(rank);
      order[rank - 1]->adjusted_p = least = std::min(least, order[rank - 1]->p * factor);
    }
  }
}

}  // namespace

Effects estimate_effects(const Study& study, std::span<const std::string> columns,
                         Proportions proportions) {
  if (study.documents.documents() == 0 || !study.notes) {
    throw corpus::InputError(
        "effects need the documents and their columns, which could not be had; pass them as input");
  }
  if (columns.empty()) throw corpus::InputError("effects need a column; name one");
  std::vector<Covariate> covariates;
  for (const std::string& name : columns)
    covariates.push_back(read_covariate(name, study.notes->columns));
  const Design design(study, std::move(covariates));
  const Regression regression(study, design);
  const Matrix estimates = regression.estimates();
  const Matrix variances = regression.variances(proportions);

  Effects effects{{}, design.documents().size(), design.cluster_count()};
  const auto degrees = static_cast<double>(effects.clusters < effects.documents
                                               ? effects.clusters - 1
                                               : effects.documents - design.width());
  const double quantile = t_for_95_percent(degrees);
  for (Index k = 0; k < estimates.cols(); ++k) {
    for (Index t = 0; t < estimates.rows(); ++t) {
      // Where a proportion is the same in all documents, both figures are only rounding.
      constexpr double kRounding = 1e-11;
      const Contrast& contrast = design.contrasts()[t];
      const double estimate = estimates(t, k);
      const double error = std::sqrt(variances(t, k));
      const double scale =
          Eigen::Map<const Eigen::VectorXd>(contrast.weights.data(), index_of(design.width()))
              .norm();
      const bool is_rounding = std::abs(estimate) < kRounding * scale;
      effects.rows.push_back({static_cast<Topic>(k), contrast.name, estimate,
                              estimate - (quantile * error), estimate + (quantile * error),
                              is_rounding ? 1 : two_sided_p(estimate / error, degrees), error});
      effects.rows.back().is_height = contrast.is_height;
      effects.rows.back().baseline = contrast.baseline;
    }
  }
  adjust_over_topics(effects.rows, design.contrasts().size());
  return effects;
}

}  // namespace ldatrain::lda
