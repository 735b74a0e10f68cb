#include "lda/priors/covariate_coder.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <functional>
#include <string>
#include <unordered_map>

#include "corpus/base/error.hpp"

namespace ldatrain::lda {
namespace {

constexpr std::uint64_t kMostFeatureColumns = 50'000;
/// An outlier counts as this many standard deviations, so that its prior stays sane.
constexpr double kMostDeviations = 5;

bool is_well_formed(const CodedColumn& column) {
  const std::vector<double>& points = column.points;
  if (column.kind == CodedColumn::Kind::kCategory) return !column.levels.empty();
  if (points.size() < 2 || !std::ranges::all_of(points, [](double x) { return std::isfinite(x); }))
    return false;
  if (column.kind == CodedColumn::Kind::kNumber) return points[1] > 0;
  return column.splines >= 2 && column.splines < points.size() + Spline::kMostDegree &&
         std::ranges::adjacent_find(points, std::greater_equal()) == points.end();
}

}  // namespace

CovariateCoder::CovariateCoder(const CovariateCoding& coding)
    : coding_(coding), terms_{{0, 1, 0, 1, true}} {
  for (const CodedColumn& column : coding.columns) {
    if (!is_well_formed(column))
      throw corpus::InputError("the model's covariates are damaged; train it again");
    std::optional<Spline>& spline = splines_.emplace_back();
    if (column.kind == CodedColumn::Kind::kTrend) spline.emplace(column.points, column.splines);
  }
  for (const std::vector<std::uint32_t>& term : coding.terms) {
    const FeatureTerm before = terms_.back();
    std::uint64_t columns = 1;
    std::uint32_t places = 1;
    for (const std::uint32_t c : term) {
      columns *= columns_of(c);
      places *= places_of(c);
      if (width() + columns <= kMostFeatureColumns) continue;
      throw corpus::InputError(fmt::format(
          "model.covariates has more than {} coefficients for each topic, which is the limit; name "
          "fewer interactions, or group the levels",
          kMostFeatureColumns));
    }
    const bool sums_to_one = std::ranges::none_of(term, [&](std::uint32_t c) {
      return coding.columns[c].kind == CodedColumn::Kind::kNumber;
    });
    terms_.push_back({static_cast<std::uint32_t>(width()), static_cast<std::uint32_t>(columns),
                      before.first_place + before.places, places, sums_to_one});
  }
}

std::uint32_t CovariateCoder::columns_of(std::size_t c) const {
  const std::optional<Spline>& spline = splines_[c];
  return static_cast<std::uint32_t>(
      spline ? spline->size() : std::max<std::size_t>(coding_.columns[c].levels.size(), 1));
}

std::uint32_t CovariateCoder::places_of(std::size_t c) const {
  const std::optional<Spline>& spline = splines_[c];
  return static_cast<std::uint32_t>(spline ? spline->order() : 1);
}

std::vector<Feature> CovariateCoder::features_of_value(std::size_t c, double value) const {
  std::vector<Feature> features(places_of(c));
  if (std::isnan(value)) return features;
  const std::vector<double>& points = coding_.columns[c].points;
  if (const std::optional<Spline>& spline = splines_[c]) {
    std::array<double, Spline::kMostDegree + 1> heights{};
    const std::size_t first =
        spline->evaluate(std::clamp(value, points.front(), points.back()), heights);
    for (std::size_t j = 0; j < features.size(); ++j)
      features[j] = {static_cast<std::uint32_t>(first + j), static_cast<float>(heights.at(j))};
  } else if (coding_.columns[c].kind == CodedColumn::Kind::kCategory) {
    features.front() = {static_cast<std::uint32_t>(value), 1};
  } else {
    features.front().value = static_cast<float>(
        std::clamp((value - points[0]) / points[1], -kMostDeviations, kMostDeviations));
  }
  return features;
}

std::vector<Feature> CovariateCoder::row_of(std::span<const double> values) const {
  if (std::ranges::all_of(values, [](double x) { return std::isnan(x); })) return {};
  std::vector<Feature> row = {{0, 1}};
  for (std::size_t t = 0; t < coding_.terms.size(); ++t) {
    const auto begin = std::ssize(row);
    row.push_back({0, 1});
    for (const std::uint32_t c : coding_.terms[t]) {
      const std::vector<Feature> factors = features_of_value(c, values[c]);
      const auto end = std::ssize(row);
      for (auto i = begin; i < end; ++i) {
        for (const auto [column, value] : factors)
          row.push_back({(row[i].column * columns_of(c)) + column, row[i].value * value});
      }
      row.erase(row.begin() + begin, row.begin() + end);
    }
    for (Feature& feature : std::span(row).subspan(begin))
      feature.column += terms_[t + 1].first_column;
  }
  return row;
}

DocumentFeatures CovariateCoder::features(const CovariateValues& values) const {
  DocumentFeatures all;
  std::unordered_map<std::string, std::uint32_t> known;
  std::vector<double> own(values.size());
  for (std::size_t d = 0; d < values.front().size(); ++d) {
    for (std::size_t c = 0; c < own.size(); ++c) own[c] = values[c][d];
    const auto [row, is_new] = known.try_emplace(
        {reinterpret_cast<const char*>(own.data()), own.size() * sizeof(double)}, all.rows());
    if (is_new) all.add_row(row_of(own));
    all.row_of.push_back(row->second);
  }
  return all;
}

}  // namespace ldatrain::lda
