#include "lda/effects/basis.hpp"

#include <algorithm>
#include <array>
#include <numeric>

#include "corpus/base/error.hpp"
#include "corpus/base/log.hpp"

namespace ldatrain::lda {
namespace {

constexpr std::size_t kRowsPerInterval = 15;

std::size_t different_values(std::span<const double> sorted) {
  std::size_t count = 1;
  for (std::size_t i = 1; i < sorted.size(); ++i) count += sorted[i] != sorted[i - 1] ? 1 : 0;
  return count;
}

}  // namespace

Basis::Basis(const Covariate& covariate, std::size_t most_splines) : covariate_(&covariate) {
  const auto [least, most] = std::ranges::minmax(covariate.values);
  if (least == most) {
    throw corpus::InputError(fmt::format(
        "{} is constant in the {} rows that are used, so it has no effect; leave it out",
        corpus::in_quotes(covariate.name), covariate.values.size()));
  }
  least_ = least;
  range_ = most - least;
  if (covariate.kind == Covariate::Kind::kCategory) width_ = covariate.levels.size() - 1;
  if (covariate.kind != Covariate::Kind::kTrend) return;

  std::vector<double> sorted = covariate.values;
  std::ranges::sort(sorted);
  const std::size_t different = different_values(sorted);
  if (covariate.degrees >= different) {
    throw corpus::InputError(fmt::format(
        "{} has {} different values, so its trend can have at most {} degrees of freedom",
        corpus::in_quotes(covariate.name), different, different - 1));
  }
  const std::size_t intervals = sorted.size() / kRowsPerInterval;
  is_penalized_ = covariate.degrees == 0 && intervals > 1 && different > 2;
  std::size_t size = std::max<std::size_t>(covariate.degrees, 1) + 1;
  if (is_penalized_)
    size = std::min({intervals + Spline::kMostDegree, different + 1, most_splines});
  width_ = spline_.emplace(sorted, size).size() - 1;
  if (width_ == 1) return;
  const std::size_t parts = std::clamp<std::size_t>(intervals, 2, 4);
  for (std::size_t i = 1; i <= parts; ++i) {
    const double value = sorted[i * (sorted.size() - 1) / parts];
    if (value > (quartiles_.empty() ? least : quartiles_.back())) quartiles_.push_back(value);
  }
}

void Basis::evaluate(double value, std::vector<RowEntry>& entries) const {
  entries.clear();
  // The first level and the first spline have no column.
  const auto add = [&](std::size_t place, double height) {
    entries.push_back(place == 0 ? RowEntry{0, 0} : RowEntry{place - 1, height});
  };
  if (spline_) {
    std::array<double, Spline::kMostDegree + 1> heights{};
    const std::size_t first = spline_->evaluate(value, heights);
    for (std::size_t j = 0; j < spline_->order(); ++j) add(first + j, heights[j]);
  } else if (covariate_->kind == Covariate::Kind::kCategory) {
    add(static_cast<std::size_t>(value), 1.0);
  } else {
    add(1, (value - least_) / range_);
  }
}

void Basis::add_to(std::vector<double>& sums, double value, double weight) const {
  thread_local std::vector<RowEntry> entries;
  evaluate(value, entries);
  for (const RowEntry& entry : entries) sums[entry.column] += weight * entry.value;
}

std::vector<Contrast> Basis::contrasts() const {
  if (spline_) return trend_contrasts();
  if (covariate_->kind == Covariate::Kind::kNumber) return {{covariate_->name, {1 / range_}}};
  std::vector<Contrast> all;
  for (std::size_t j = 0; j < width_; ++j) {
    all.push_back({fmt::format("{}={}", covariate_->name, covariate_->levels[j + 1]),
                   std::vector<double>(width_), false, covariate_->levels.front()});
    all.back().weights[j] = 1;
  }
  return all;
}

/// A spline's coefficients say little, so the figures are the slope of the straight line that fits
/// the curve best, and the curve's height at each quartile over that at its start.
std::vector<Contrast> Basis::trend_contrasts() const {
  const std::vector<double>& values = covariate_->values;
  double mean = 0;
  for (const double value : values) mean += (value - least_) / static_cast<double>(values.size());
  mean += least_;
  double squares = 0;
  for (const double value : values) squares += (value - mean) * (value - mean);
  std::vector<Contrast> all = {{covariate_->name, std::vector<double>(width_)}};
  for (const double value : values) add_to(all.front().weights, value, (value - mean) / squares);
  for (const double quartile : quartiles_) {
    all.push_back({fmt::format("{}@{}", covariate_->name, covariate_->label_of(quartile)),
                   std::vector<double>(width_), true, covariate_->label_of(least_)});
    add_to(all.back().weights, quartile, 1);
  }
  return all;
}

std::vector<double> Basis::reference() const {
  std::vector<double> sums(width_);
  if (!spline_) {
    add_to(sums, 0, 1);
    return sums;
  }
  for (const double value : covariate_->values)
    add_to(sums, value, 1 / static_cast<double>(covariate_->values.size()));
  return sums;
}

std::vector<double> Basis::roughness() const {
  std::vector<double> matrix(width_ * width_);
  if (!spline_) return matrix;
  for (std::size_t j = 0; j < width_; ++j) {
    const double weight = 1 / (spline_->place(j + 1) - spline_->place(j));
    matrix[(j * width_) + j] += weight;
    if (j == 0) continue;
    matrix[((j - 1) * width_) + j - 1] += weight;
    matrix[((j - 1) * width_) + j] -= weight;
    matrix[(j * width_) + j - 1] -= weight;
  }
  matrix.back() -= 1;  // the last coefficient is the mean slope
  return matrix;
}

}  // namespace ldatrain::lda
