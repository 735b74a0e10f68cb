#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <utility>

#include "corpus/base/error.hpp"
#include "lda/effects/effects.hpp"
#include "lda/effects/regression.hpp"

namespace ldatrain::lda {
namespace {

constexpr std::size_t kMostPoints = 5000;
constexpr std::size_t kFewestAlongLine = 41;

/// The values at which a covariate is predicted. The axis gets many, and any other number gets
/// three quantiles, unless it has few values.
std::vector<double> grid_of(const Basis& basis, bool is_axis) {
  constexpr std::size_t kFewValues = 7;
  const Covariate& covariate = basis.covariate();
  std::vector<double> sorted = covariate.values;
  std::ranges::sort(sorted);
  std::vector<double> grid = {sorted[sorted.size() / 10], sorted[sorted.size() / 2],
                              sorted[sorted.size() * 9 / 10]};
  sorted.erase(std::ranges::unique(sorted).begin(), sorted.end());
  const bool has_few = covariate.kind == Covariate::Kind::kNumber && sorted.size() <= kFewValues;
  if (covariate.kind == Covariate::Kind::kCategory || has_few) return sorted;
  if (is_axis) {
    const std::size_t points = std::max(kFewestAlongLine, 2 * basis.width());
    // A scale of whole numbers, such as days or years, keeps them.
    const bool is_whole = !covariate.is_date &&
                          sorted.back() - sorted.front() + 1 >= kFewestAlongLine &&
                          std::ranges::all_of(sorted, [](double x) { return x == std::floor(x); });
    grid.clear();
    for (std::size_t i = 0; i < points; ++i) {
      const double x = std::lerp(sorted.front(), sorted.back(),
                                 static_cast<double>(i) / static_cast<double>(points - 1));
      grid.push_back(is_whole ? std::round(x) : x);
    }
  }
  grid.erase(std::ranges::unique(grid).begin(), grid.end());
  return grid;
}

/// The first trend, or else the first number.
std::size_t axis_of(std::span<const Basis> bases) {
  const auto first = [&](Covariate::Kind kind) -> std::size_t {
    return std::ranges::find(bases, kind,
                             [](const Basis& basis) { return basis.covariate().kind; }) -
           bases.begin();
  };
  const std::size_t trend = first(Covariate::Kind::kTrend);
  return trend < bases.size() ? trend : first(Covariate::Kind::kNumber);
}

std::vector<std::vector<double>> points_of(std::span<const Basis> bases) {
  std::vector<std::vector<double>> points(1);
  for (std::size_t i = 0; i < bases.size(); ++i) {
    const std::vector<double> grid = grid_of(bases[i], i == axis_of(bases));
    if (points.size() * grid.size() > kMostPoints) {
      throw corpus::InputError(
          fmt::format("the variables have over {} combinations of values, too many to predict; "
                      "name fewer columns",
                      kMostPoints));
    }
    for (const std::vector<double>& start : std::exchange(points, {})) {
      for (const double value : grid) points.emplace_back(start).push_back(value);
    }
  }
  return points;
}

Predictions::Scale scale_of(const Covariate& covariate) {
  if (covariate.kind == Covariate::Kind::kCategory) return Predictions::Scale::kLevels;
  return covariate.is_date ? Predictions::Scale::kDates : Predictions::Scale::kNumbers;
}

std::string point_label(const Covariate& covariate, double value) {
  if (covariate.kind == Covariate::Kind::kCategory)
    return covariate.levels[static_cast<std::size_t>(value)];
  return covariate.is_date ? day_of_time(value) : covariate.label_of(value);
}

}  // namespace

Predictions predict_proportions(const Study& study, std::span<const std::string> formula,
                                const EffectOptions& options) {
  const Regression regression(study, formula, options);
  const std::span<const Basis> bases = regression.design().bases();
  Predictions all;
  for (const Basis& basis : bases) {
    // The table has columns of these names already.
    constexpr std::array kTaken = {"topic", "estimate", "low", "high", "name"};
    const std::string& name = basis.covariate().name;
    all.variables.push_back(std::ranges::count(kTaken, name) > 0 ? name + "_value" : name);
    all.scales.push_back(scale_of(basis.covariate()));
  }
  std::vector<Contrast> contrasts;
  for (const std::vector<double>& point : points_of(bases)) {
    contrasts.push_back({"", regression.design().row_at(point)});
    std::vector<std::string>& labels = all.points.emplace_back();
    for (std::size_t i = 0; i < point.size(); ++i)
      labels.push_back(point_label(bases[i].covariate(), point[i]));
  }
  all.rows.resize(study.model.topics() * contrasts.size());
  regression.for_each_figure(contrasts, [&](const Regression::Visit& at) {
    const Interval interval = at.figure.interval(at.estimate, at.residuals);
    all.rows[(at.topic * contrasts.size()) + at.contrast] = {
        static_cast<Topic>(at.topic), at.contrast, std::clamp(at.estimate, 0.0, 1.0), interval.low,
        interval.high};
  });
  return all;
}

}  // namespace ldatrain::lda
