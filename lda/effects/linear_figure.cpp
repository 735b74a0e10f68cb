#include "lda/effects/linear_figure.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

namespace ldatrain::lda {
namespace {

/// Few topics' proportions are more skewed than this.
constexpr double kExtremeSkewness = 40;
/// With fewer, the robust error is too small on average.
constexpr double kFewestDegrees = 30;
/// A smaller pool cannot give a p that stays significant over the topics.
constexpr double kLeastPool = 16;

/// In the tail, the saddlepoint smooths over the lumps that a few large proportions make.
double with_allowance(double p) { return std::min({1.4 * p, p + 0.01, 1.0}); }

double square(double x) { return x * x; }

/// The part of the variance of each cluster's weighted residual that the fit takes away.
class Leverages {
 public:
  Leverages(const Design& design, const Solution& solution)
      : design_(design),
        inverse_(solution.inverse),
        sums_(design.width()),
        of_patterns_(design.patterns()) {}

  /// Times the sum of the squared weights.
  double of(std::size_t begin, std::size_t end, std::span<const double> weights) {
    if (end == begin + 1) {
      double& known = of_patterns_[design_.pattern_of()[begin]];
      if (known == 0) known = form(design_.row(begin));
      return square(weights[begin]) * known;
    }
    for (std::size_t i = begin; i < end; ++i) {
      for (const RowEntry& entry : design_.row(i)) sums_[entry.column] += weights[i] * entry.value;
    }
    entries_.clear();
    for (std::size_t i = begin; i < end; ++i) {
      for (const RowEntry& entry : design_.row(i)) {
        if (sums_[entry.column] != 0) entries_.push_back({entry.column, sums_[entry.column]});
        sums_[entry.column] = 0;
      }
    }
    return form(entries_);
  }

 private:
  double form(std::span<const RowEntry> row) const {
    double sum = 0;
    for (const RowEntry& entry : row)
      sum += entry.value * row_times(row, inverse_.subspan(entry.column * design_.width()));
    return sum;
  }

  const Design& design_;
  std::span<const double> inverse_;
  std::vector<double> sums_;
  std::vector<double> of_patterns_;
  std::vector<RowEntry> entries_;
};

/// Makes the interval hold zero just if p is 0.05 or more, by Miettinen's test-based limit.
Interval agreeing_with(double p, double estimate, Interval interval) {
  double& inner = estimate > 0 ? interval.low : interval.high;
  if ((inner * estimate > 0) != (p < 0.05))
    inner = estimate * (1 - (normal_deviate(0.05) / std::max(normal_deviate(p), 1.0)));
  return interval;
}

}  // namespace

LinearFigure::LinearFigure(std::span<const double> contrast, const Design& design,
                           const UsedRows& rows, const Solution& solution, std::size_t topics)
    : rows_(&rows),
      weights_(rows.size()),
      coefficients_(solution.degrees),
      deviate_(normal_deviate(0.05 / static_cast<double>(topics))) {
  std::vector<double> influence(design.width());
  for (std::size_t j = 0; j < influence.size(); ++j) {
    influence[j] = std::inner_product(contrast.begin(), contrast.end(),
                                      &solution.inverse[j * influence.size()], 0.0);
  }
  pattern_weights_ = design.times(influence);
  for (std::size_t i = 0; i < weights_.size(); ++i) {
    weights_[i] = pattern_weights_[design.pattern_of()[i]];
    squares_ += square(weights_[i]);
  }
  // The Bayesian variance of a penalized fit (Wahba 1983), over the frequentist one.
  widening_ = std::sqrt(std::max(
      std::inner_product(contrast.begin(), contrast.end(), influence.begin(), 0.0) / squares_,
      1.0));
  weigh_clusters(design, solution);
}

void LinearFigure::weigh_clusters(const Design& design, const Solution& solution) {
  constexpr double kRounding = 1e-7;
  const std::size_t clusters = rows_->clusters();
  Leverages leverages(design, solution);
  std::vector<double> sizes(clusters);
  parts_.resize(clusters);
  double all_sizes = 0;
  double all_sums = 0;
  double cubes = 0;
  double fourth_powers = 0;
  for (std::size_t g = 0; g < clusters; ++g) {
    double sum = 0;
    double size = 0;
    double squares = 0;
    for (std::size_t i = rows_->starts[g]; i < rows_->starts[g + 1]; ++i) {
      sum += weights_[i];
      size += std::abs(weights_[i]);
      squares += square(weights_[i]);
    }
    if (squares <= square(kRounding) * squares_) continue;
    const double left =
        1 - (leverages.of(rows_->starts[g], rows_->starts[g + 1], weights_) / squares);
    if (left < kRounding) {
      is_testable_ = is_testable_ && squares < 0.01 * squares_;
      continue;
    }
    sizes[g] = std::copysign(size, sum);
    // The pool is of residuals without this figure in the model, which have less leverage.
    parts_[g] = {squares, 1 / square(left),
                 1 / sizes[g] / std::sqrt(std::min(left + (squares / squares_), 1.0))};
    all_sizes += size;
    all_sums += std::abs(sum);
    cluster_squares_ += square(size);
    cubes += square(size) * sizes[g];
    fourth_powers += square(square(size)) / left;
  }
  is_testable_ = is_testable_ && cluster_squares_ > 0;
  if (!is_testable_) return;
  const auto count = static_cast<double>(clusters);
  skewness_ = cubes / std::pow(cluster_squares_, 1.5);
  degrees_ = std::clamp(square(cluster_squares_) / fourth_powers, 1.0, count - 1);
  is_large_ = degrees_ >= kFewestDegrees &&
              two_sided_p(deviate_, degrees_) <= 1.3 * two_sided_p(deviate_, count - 1);
  is_between_clusters_ = all_sums >= 0.9 * all_sizes;
  chances_.reserve(clusters);
  for (const double size : sizes) {
    chances_.push_back(std::min(2 * count * std::abs(size) / all_sizes, 1.0));
    pool_ += chances_.back();
  }
  if (!is_large_ || std::abs(skewness_) * kExtremeSkewness > most_skewness()) {
    bins_ = bin_weights(sizes);
  }
}

/// With a skewness s, the p of Student's t errs by a factor of about cosh(s t^3 / 3).
double LinearFigure::most_skewness() const { return 1.7 / std::pow(deviate_, 3); }

double LinearFigure::cluster_residual(std::size_t cluster, const Residuals& residuals) const {
  double sum = 0;
  for (std::size_t i = rows_->starts[cluster]; i < rows_->starts[cluster + 1]; ++i)
    sum += weights_[i] * residuals.values[i];
  return sum;
}

/// The limit of the method of composition over many draws needs no draws: a proportion's variance
/// adds once to the expected square of its residual, and once to the variance between the draws.
double LinearFigure::proportion_variance(const Residuals& residuals) const {
  double sum = 0;
  for (std::size_t p = 0; p < pattern_weights_.size(); ++p)
    sum += square(pattern_weights_[p]) * residuals.patterns[p].variances;
  return 2 * sum;
}

double LinearFigure::document_variance(const Residuals& residuals) const {
  const double least = std::sqrt(squares_) / static_cast<double>(weights_.size());
  double sum = 0;
  double count = 0;
  for (std::size_t i = 0; i < weights_.size(); ++i) {
    const double chance = std::min(std::abs(weights_[i]) / least, 1.0);
    sum += chance * square(residuals.values[i]);
    count += chance;
  }
  return squares_ * sum / count;
}

Tested LinearFigure::large_sample_test(double estimate, const Residuals& residuals) const {
  double sum = 0;
  if (rows_->is_clustered()) {
    for (std::size_t g = 0; g < rows_->clusters(); ++g)
      sum += square(cluster_residual(g, residuals));
  } else {
    for (std::size_t p = 0; p < pattern_weights_.size(); ++p)
      sum += square(pattern_weights_[p]) * residuals.patterns[p].squares;
  }
  // With a cluster for each row, this is the correction HC1.
  const auto n = static_cast<double>(rows_->size());
  const auto clusters = static_cast<double>(rows_->clusters());
  const double error =
      widening_ * std::sqrt(sum * clusters / (clusters - 1) * (n - 1) / (n - coefficients_));
  const double degrees = rows_->is_clustered() ? clusters - 1 : n - coefficients_;
  const double margin = t_for_95_percent(degrees) * error;
  return {{estimate - margin, estimate + margin}, two_sided_p(estimate / error, degrees), error};
}

Tested LinearFigure::test(double estimate, const Residuals& residuals,
                          std::vector<double>& room) const {
  if (!is_testable_) return {{NAN, NAN}, NAN, NAN};
  Tested result = bins_.empty() ? large_sample_test(estimate, residuals)
                                : careful_test(estimate, residuals, room);
  // The proportions' own noise is in the residuals already, so it does not bear on whether there is
  // an effect. But the prior pulls noisy proportions together, so the effect may be larger.
  const double total = std::sqrt(square(result.standard_error) + proportion_variance(residuals));
  double& outer = estimate > 0 ? result.interval.high : result.interval.low;
  if (result.standard_error > 0)
    outer = estimate + ((outer - estimate) * total / result.standard_error);
  result.standard_error = total;
  return result;
}

Tested LinearFigure::careful_test(double estimate, const Residuals& residuals,
                                  std::vector<double>& pool) const {
  pool.resize(parts_.size());
  double sum = 0;
  double own_variance = 0;
  double pooled_variance = 0;
  for (std::size_t g = 0; g < parts_.size(); ++g) {
    pool[g] = cluster_residual(g, residuals);
    sum += pool[g];
    own_variance += square(pool[g]) * parts_[g].jackknife;
    pooled_variance += chances_[g] * square(pool[g] * parts_[g].to_pool);
  }
  // If the figure were truly zero, all that it shows would be in the residuals too.
  const double shift = (estimate - sum) / squares_;
  double mean = 0;
  double second = 0;
  double third = 0;
  for (std::size_t g = 0; g < parts_.size(); ++g) {
    pool[g] = (pool[g] + (shift * parts_[g].squares)) * parts_[g].to_pool;
    const double part = chances_[g] * pool[g];
    mean += part;
    second += part * pool[g];
    third += part * square(pool[g]);
  }
  mean /= pool_;
  second = (second / pool_) - square(mean);
  third = (third / pool_) - (mean * ((3 * second) + square(mean)));
  if (is_large_ && std::abs(skewness_ * third) <= most_skewness() * std::pow(second, 1.5))
    return large_sample_test(estimate, residuals);

  // A small group in which a topic is absent shows no spread, so the pool's is the least.
  pooled_variance =
      is_between_clusters_ ? cluster_squares_ * pooled_variance / std::max(pool_ - 1, 1.0) : 0;
  if (rows_->is_clustered())
    pooled_variance = std::max(pooled_variance, document_variance(residuals));
  const double own = widening_ * std::sqrt(own_variance);
  const double pooled = widening_ * std::sqrt(pooled_variance);
  const double pooled_degrees = std::max(pool_ - 2, degrees_);
  const double margin =
      std::max(t_for_95_percent(degrees_) * own, t_for_95_percent(pooled_degrees) * pooled);
  const double p = is_between_clusters_ && pool_ >= kLeastPool
                       ? with_allowance(resampled_p(estimate / widening_, bins_, pool, chances_))
                       : std::max(two_sided_p(estimate / own, degrees_),
                                  two_sided_p(estimate / pooled, pooled_degrees));
  return {agreeing_with(p, estimate, {estimate - margin, estimate + margin}), p,
          std::max(own, pooled)};
}

Interval LinearFigure::interval(double estimate, const Residuals& residuals) const {
  if (!is_testable_) return {NAN, NAN};
  double variance = 0;
  for (std::size_t g = 0; g < parts_.size(); ++g)
    variance += square(cluster_residual(g, residuals)) * parts_[g].jackknife;
  return proportion_interval(
      estimate, (square(widening_) * variance) + proportion_variance(residuals),
      square(widening_) * squares_ * residuals.dispersion, t_for_95_percent(degrees_));
}

}  // namespace ldatrain::lda
