#pragma once

#include <functional>
#include <span>
#include <string>
#include <vector>

#include "lda/effects/effects.hpp"
#include "lda/effects/linear_figure.hpp"

namespace ldatrain::lda {

/// A formula, fitted to each topic's proportions.
class Regression {
 public:
  /// Throws as estimate_effects() does.
  Regression(const Study& study, std::span<const std::string> formula,
             const EffectOptions& options);
  Regression(const Regression&) = delete;
  Regression& operator=(const Regression&) = delete;
  Regression(Regression&&) = delete;
  Regression& operator=(Regression&&) = delete;
  ~Regression() = default;

  const UsedRows& rows() const { return rows_; }
  const Design& design() const { return design_; }

  struct Visit {
    std::size_t topic;
    std::size_t contrast;
    double estimate;
    const LinearFigure& figure;
    const Residuals& residuals;
    std::vector<double>& room;  ///< The thread's own.
  };
  /// Calls `visit` for each topic and contrast, on several threads.
  void for_each_figure(std::span<const Contrast> contrasts,
                       const std::function<void(const Visit&)>& visit) const;

 private:
  void read_residuals(std::size_t topic, std::span<const double> coefficients,
                      Residuals& residuals) const;

  int threads_;
  Proportions proportions_;
  Formula formula_;
  bool has_covariate_prior_;
  bool is_all_in_prior_;  ///< Whether that has every column of the formula.
  std::vector<Covariate> covariates_;
  UsedRows rows_;
  Design design_;
  TopicColumns columns_;
  std::vector<Solution> solutions_;
};

}  // namespace ldatrain::lda
