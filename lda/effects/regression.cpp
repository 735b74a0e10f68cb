#include "lda/effects/regression.hpp"

#include <fmt/format.h>
#include <algorithm>
#include <numeric>
#include <optional>

#include "corpus/base/error.hpp"
#include "corpus/base/parallel.hpp"
#include "lda/base/threads.hpp"
#include "lda/columns/typed_column.hpp"

namespace ldatrain::lda {
namespace {

std::span<const Column> columns_to_regress_on(const Study& study) {
  if (study.documents.documents() > 0 && study.notes) return study.notes->columns;
  throw corpus::InputError(
      "effects need the documents and their columns, which could not be had; pass them as input");
}

std::vector<Covariate> covariates_of(const Formula& formula) {
  std::vector<Covariate> covariates;
  covariates.reserve(formula.variables.size());
  for (const Variable& variable : formula.variables) covariates.push_back(read_covariate(variable));
  return covariates;
}

bool is_in_prior(const Formula& formula, const CovariateCoding& prior) {
  return std::ranges::all_of(formula.variables, [&](const Variable& variable) {
    return std::ranges::count(prior.columns, variable.column->name, &CodedColumn::name) > 0;
  });
}

/// The effects of a labelled model's own labels would be true by construction.
void refuse_labels(const Study& study, const Formula& formula) {
  if (study.documents.features.empty() || study.model.priors.own.labels == 0) return;
  for (const Variable& variable : formula.variables) {
    if (!study.settings || variable.column->name != study.settings->labels) continue;
    throw corpus::InputError(fmt::format(
        "{} gave the documents their topics in training, so its effects are no finding; pass other "
        "documents as input",
        corpus::in_quotes(variable.column->name)));
  }
}

UsedRows rows_for(const Study& study, std::span<Covariate> covariates, const std::string& cluster) {
  if (cluster.empty()) return choose_rows(study, covariates, nullptr);
  const Column& column = find_column(cluster, columns_to_regress_on(study));
  const Covariate levels = cluster_numbers(column);
  return choose_rows(study, covariates, &levels);
}

}  // namespace

Regression::Regression(const Study& study, std::span<const std::string> formula,
                       const EffectOptions& options)
    : threads_(resolve_threads(options.threads)),
      proportions_(options.proportions),
      formula_(parse_formula(formula, columns_to_regress_on(study))),
      has_covariate_prior_(!study.model.priors.own.coefficients.empty()),
      is_all_in_prior_(has_covariate_prior_ && is_in_prior(formula_, study.model.covariates)),
      covariates_(covariates_of(formula_)),
      rows_(rows_for(study, covariates_, options.cluster)),
      design_(covariates_, formula_.terms),
      columns_(study, rows_.documents),
      solutions_(solve_least_squares(design_, columns_, threads_)) {
  refuse_labels(study, formula_);
  if (options.cluster.empty()) warn_of_nesting(columns_to_regress_on(study), covariates_, rows_);
}

void Regression::read_residuals(std::size_t topic, std::span<const double> coefficients,
                                Residuals& residuals) const {
  std::vector<double>& values = residuals.values;
  columns_.read(topic, values);
  const std::vector<double> expected = design_.times(coefficients);
  residuals.patterns.assign(expected.size(), {});
  const bool is_uncertain = proportions_ == Proportions::kUncertain && !is_all_in_prior_;
  double squares = 0;
  double spread = 0;
  double variances = 0;
  for (std::size_t i = 0; i < values.size(); ++i) {
    const std::uint32_t p = design_.pattern_of()[i];
    const double variance = columns_.variance(i, values[i]);
    variances += variance;
    if (is_uncertain) residuals.patterns[p].variances += variance;
    values[i] -= expected[p];
    residuals.patterns[p].squares += values[i] * values[i];
    squares += values[i] * values[i];
    spread += expected[p] * (1 - expected[p]);
  }
  if (has_covariate_prior_ && squares > 0) {
    // Such a prior pulls each document towards its own group. The residuals shrink by their
    // reliability (Kelley 1947), while the chance differences between the groups do not.
    const double factor = (squares + variances) / squares;
    for (double& value : values) value *= factor;
    for (Residuals::Sums& sums : residuals.patterns) sums.squares *= factor * factor;
    squares *= factor * factor;
  }
  residuals.dispersion = spread > squares ? squares / spread : 1;
}

void Regression::for_each_figure(std::span<const Contrast> contrasts,
                                 const std::function<void(const Visit&)>& visit) const {
  // A figure holds five numbers for each row, so only some are kept at a time.
  constexpr std::size_t kRowsAtOnce = std::size_t{1} << 24U;
  const std::size_t batch = std::max<std::size_t>(kRowsAtOnce / rows_.size(), threads_);
  std::vector<Residuals> residuals(threads_);
  std::vector<std::vector<double>> room(threads_);
  for (const Solution& solution : solutions_) {
    for (std::size_t first = 0; first < contrasts.size(); first += batch) {
      std::vector<std::optional<LinearFigure>> figures(std::min(batch, contrasts.size() - first));
      corpus::parallel_for(figures.size(), threads_, [&](std::size_t j, std::size_t) {
        figures[j].emplace(contrasts[first + j].weights, design_, rows_, solution,
                           columns_.topics());
      });
      corpus::parallel_for(
          solution.topics.size(), threads_, [&](std::size_t i, std::size_t thread) {
            const std::vector<double>& coefficients = solution.coefficients[i];
            read_residuals(solution.topics[i], coefficients, residuals[thread]);
            for (std::size_t j = 0; j < figures.size(); ++j) {
              const double estimate = std::inner_product(coefficients.begin(), coefficients.end(),
                                                         contrasts[first + j].weights.begin(), 0.0);
              visit({solution.topics[i], first + j, estimate, figures[j].value(), residuals[thread],
                     room[thread]});
            }
          });
    }
  }
}

}  // namespace ldatrain::lda
