#include "lda/effects/effects.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "corpus/base/error.hpp"
#include "corpus/base/log.hpp"
#include "lda/effects/regression.hpp"

namespace ldatrain::lda {
namespace {

void adjust_over_topics(std::vector<Effect>& rows, std::size_t terms) {
  for (std::size_t term = 0; term < terms; ++term) {
    std::vector<Effect*> order;
    for (std::size_t i = term; i < rows.size(); i += terms) {
      rows[i].adjusted_p = NAN;
      if (!std::isnan(rows[i].p)) order.push_back(&rows[i]);
    }
    std::ranges::sort(order, {}, &Effect::p);
    double least = 1;
    for (std::size_t rank = order.size(); rank > 0; --rank) {
      const double factor = static_cast<double>(order.size()) / static_cast<double>(rank);
      order[rank - 1]->adjusted_p = least = std::min(least, order[rank - 1]->p * factor);
    }
  }
}

void log_baselines(const Design& design) {
  for (const Basis& basis : design.bases()) {
    const Covariate& covariate = basis.covariate();
    if (covariate.kind != Covariate::Kind::kCategory) continue;
    logger().info("the levels of {} are compared with {}", corpus::in_quotes(covariate.name),
                  corpus::in_quotes(covariate.levels.front()));
  }
}

/// `terms` are one topic's.
void report_untested(std::span<const Effect> terms, bool is_clustered) {
  const auto is_untested = [](const Effect& effect) { return std::isnan(effect.p); };
  const std::size_t count = std::ranges::count_if(terms, is_untested);
  if (count == 0) return;
  const std::string cause =
      fmt::format("{} rests on a single {}, so its error is not known",
                  corpus::in_quotes(std::ranges::find_if(terms, is_untested)->term),
                  is_clustered ? "cluster" : "document");
  if (count == terms.size())
    throw corpus::InputError(cause + "; there are too few, since each group needs two");
  logger().warn("{}; {} terms have no interval and no p", cause, count);
}

}  // namespace

Effects estimate_effects(const Study& study, std::span<const std::string> formula,
                         const EffectOptions& options) {
  const Regression regression(study, formula, options);
  const std::vector<Contrast> contrasts = regression.design().contrasts();
  Effects effects{std::vector<Effect>(study.model.topics() * contrasts.size()),
                  regression.rows().size(), regression.rows().clusters(), options.cluster};
  regression.for_each_figure(contrasts, [&](const Regression::Visit& at) {
    // Where a proportion is the same in all documents, the estimate and its error are rounding.
    constexpr double kRounding = 1e-11;
    const Contrast& contrast = contrasts[at.contrast];
    const std::vector<double>& weights = contrast.weights;
    const double scale =
        std::sqrt(std::inner_product(weights.begin(), weights.end(), weights.begin(), 0.0));
    const bool is_rounding = std::abs(at.estimate) < kRounding * scale && at.figure.is_testable();
    const Tested tested = at.figure.test(at.estimate, at.residuals, at.room);
    effects.rows[(at.topic * contrasts.size()) + at.contrast] = {
        .topic = static_cast<Topic>(at.topic),
        .term = contrast.name,
        .estimate = at.estimate,
        .low = tested.interval.low,
        .high = tested.interval.high,
        .p = is_rounding ? 1 : tested.p,
        .standard_error = tested.standard_error,
        .is_height = contrast.is_height,
        .baseline = contrast.baseline};
  });
  report_untested(std::span(effects.rows).first(contrasts.size()),
                  regression.rows().is_clustered());
  log_baselines(regression.design());
  adjust_over_topics(effects.rows, contrasts.size());
  return effects;
}

Effects estimate_effects(const Study& study, std::span<const std::string> formula,
                         Proportions proportions) {
  return estimate_effects(study, formula, EffectOptions{proportions});
}

}  // namespace ldatrain::lda
