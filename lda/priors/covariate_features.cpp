#include "lda/priors/covariate_features.hpp"

#include <algorithm>
#include <cmath>

#include "corpus/base/error.hpp"
#include "corpus/base/log.hpp"
#include "lda/columns/categories.hpp"
#include "lda/columns/numbers.hpp"
#include "lda/columns/typed_column.hpp"
#include "lda/effects/covariates.hpp"
#include "lda/priors/collinearity.hpp"
#include "lda/priors/team_column.hpp"

namespace ldatrain::lda {
namespace {

using corpus::in_quotes;

/// A rarer level could only fit its own documents.
constexpr std::size_t kFewestDocumentsOfLevel = 3;
/// As in stm.
constexpr std::size_t kUsualDegrees = 10;

[[noreturn]] void refuse_constant(const Covariate& covariate) {
  throw corpus::InputError(fmt::format(
      "model.covariates: {} is constant{}, so it has no effect; leave it out",
      in_quotes(covariate.name), covariate.levels.size() > 1 ? " but for rare levels" : ""));
}

/// Renumbers the values to the levels that it keeps.
CodedColumn code_category(Covariate& covariate) {
  std::vector<std::size_t> sizes(covariate.levels.size());
  for (const double value : covariate.values) {
    if (!std::isnan(value)) ++sizes[static_cast<std::size_t>(value)];
  }
  CodedColumn coded{covariate.name, CodedColumn::Kind::kCategory};
  std::vector<double> places(sizes.size(), NAN);
  for (std::size_t level = 0; level < sizes.size(); ++level) {
    if (sizes[level] < kFewestDocumentsOfLevel) continue;
    places[level] = static_cast<double>(coded.levels.size());
    coded.levels.push_back(covariate.levels[level]);
  }
  if (coded.levels.size() < 2) refuse_constant(covariate);
  for (double& value : covariate.values) {
    if (!std::isnan(value)) value = places[static_cast<std::size_t>(value)];
  }
  return coded;
}

CodedColumn code_trend(const Covariate& covariate, std::vector<double> known) {
  CodedColumn coded{covariate.name, CodedColumn::Kind::kTrend, covariate.is_date};
  std::ranges::sort(known);
  const std::size_t wanted =
      std::min((covariate.degrees > 0 ? covariate.degrees : kUsualDegrees) + 1, known.size());
  const std::size_t intervals = std::max(wanted, Spline::kMostDegree + 1) - Spline::kMostDegree;
  std::vector<double>& knots = coded.points;
  for (std::size_t i = 0; i <= intervals; ++i)
    knots.push_back(known[i * (known.size() - 1) / intervals]);
  knots.erase(std::ranges::unique(knots).begin(), knots.end());
  coded.splines =
      static_cast<std::uint32_t>(std::min(wanted, knots.size() - 1 + Spline::kMostDegree));
  return coded;
}

CodedColumn code_column(Covariate& covariate) {
  if (covariate.kind == Covariate::Kind::kCategory) return code_category(covariate);
  std::vector<double> known = covariate.values;
  std::erase_if(known, [](double x) { return std::isnan(x); });
  if (known.empty() || std::ranges::min(known) == std::ranges::max(known))
    refuse_constant(covariate);
  if (covariate.kind == Covariate::Kind::kTrend) return code_trend(covariate, std::move(known));
  const auto count = static_cast<double>(known.size());
  double mean = 0;
  for (const double value : known) mean += value / count;
  double variance = 0;
  for (const double value : known) variance += (value - mean) * (value - mean) / count;
  return {.name = covariate.name, .points = {mean, std::sqrt(variance)}};
}

void warn_of_average_priors(const CovariateCoding& coding, const CovariateValues& values,
                            std::string_view unknown_level) {
  for (std::size_t c = 0; c < values.size(); ++c) {
    const auto missing = std::ranges::count_if(values[c], [](double x) { return std::isnan(x); });
    if (missing == 0) continue;
    logger().warn("{} of {} documents have no value of {}{}, and get the average prior for it",
                  missing, values[c].size(), in_quotes(coding.columns[c].name),
                  coding.columns[c].levels.empty() ? "" : unknown_level);
  }
}

/// The column is read as training read it, whatever these few values look like.
std::vector<double> new_values(const CodedColumn& coded, Column column, corpus::DateOrder order) {
  if (coded.kind == CodedColumn::Kind::kCategory) return places_among(coded.levels, column.values);
  if (!coded.is_date) return read_numbers(column.values, corpus::Team::alone()).numbers;
  if (column.type != ColumnType::kDate || !is_typed(column)) {
    column.type = ColumnType::kDate;
    type_column(column, order);
  }
  if (column.type == ColumnType::kDate) return read_covariate({&column}).values;
  std::vector<double> missing(column.values.size(), NAN);
  return missing;
}

}  // namespace

CodedCovariates code_covariates(const std::string& formula, std::span<const Column> columns,
                                const corpus::Team& team) {
  const Formula parsed = parse_formula({&formula, 1}, columns);
  CovariateCoding coding{formula};
  CovariateValues values;
  for (Variable variable : parsed.variables) {
    const Column whole = team_column(*variable.column, team);
    variable.column = &whole;
    Covariate covariate = read_covariate(variable);
    coding.columns.push_back(code_column(covariate));
    values.push_back(std::move(covariate.values));
  }
  for (const Term& term : parsed.terms) coding.terms.emplace_back(term.begin(), term.end());
  require_own_information(coding, values);
  warn_of_average_priors(coding, values, ", or a level with fewer than 3 documents");
  const CovariateCoder coder(coding);
  TrainingFeatures features{coder.features(values), 0, coder.terms()};
  return {std::move(coding), std::move(features)};
}

DocumentFeatures features_for_model(const Model& model, std::span<const Column> columns,
                                    std::size_t documents, corpus::DateOrder order) {
  const CovariateCoding& coding = model.covariates;
  const OwnAlpha& own = model.priors.own;
  if (own.coefficients.empty() || coding.columns.empty()) return {};
  const CovariateCoder coder(coding);
  if (coder.width() != feature_columns(model))
    throw corpus::InputError("the model's covariates are damaged; train it again");
  CovariateValues values;
  for (const CodedColumn& coded : coding.columns) {
    const Column* const column = column_if_any(coded.name, columns);
    values.push_back(column != nullptr ? new_values(coded, *column, order)
                                       : std::vector<double>(documents, NAN));
  }
  warn_of_average_priors(coding, values, ", or a level that training did not see");
  return coder.features(values);
}

}  // namespace ldatrain::lda
