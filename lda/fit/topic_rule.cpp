#include "lda/fit/topic_rule.hpp"

#include <algorithm>
#include <cmath>
#include <utility>
#include <vector>

#include "lda/base/special.hpp"

namespace ldatrain::lda {
namespace {

double log_topics(const ComparisonRow& row) {
  return portable_log(static_cast<double>(row.topics));
}

double score_of(double fit, double stability, double npmi) {
  return fit * stability * stability * (1 + npmi);
}

/// The height at `at` of a straight line in log K through the rows near it.
double smoothed(std::span<const ComparisonRow> rows, const ComparisonRow& at,
                std::optional<double> ComparisonRow::* figure, double unset) {
  constexpr double kWidth = 0.4;
  double weights = 0;
  double xs = 0;
  double squares = 0;
  double ys = 0;
  double products = 0;
  for (const ComparisonRow& row : rows) {
    const double x = log_topics(row) - log_topics(at);
    const double y = (row.*figure).value_or(unset);
    const double weight = portable_exp(-x * x / (2 * kWidth * kWidth));
    weights += weight;
    xs += weight * x;
    squares += weight * x * x;
    ys += weight * y;
    products += weight * x * y;
  }
  const double determinant = (weights * squares) - (xs * xs);
  return determinant > 1e-9 ? ((squares * ys) - (xs * products)) / determinant : ys / weights;
}

/// Sets the smoothed scores, and returns the best with the scatter of the good rows about them.
std::pair<double, double> smooth_scores(std::span<ComparisonRow> rows) {
  constexpr double kGood = 0.8;
  constexpr double kLeastScatter = 0.03;
  double best = 0;
  for (ComparisonRow& row : rows) {
    // Chance moves the fit very little.
    row.smoothed_score =
        score_of(row.fit.value_or(0), smoothed(rows, row, &ComparisonRow::stability, 1),
                 smoothed(rows, row, &ComparisonRow::mean_npmi, 0));
    best = std::max(best, *row.smoothed_score);
  }
  double squares = 0;
  double count = 0;
  for (const ComparisonRow& row : rows) {
    if (row.smoothed_score < kGood * best) continue;
    const double miss = row.score.value_or(0) - row.smoothed_score.value_or(0);
    squares += miss * miss;
    ++count;
  }
  return {best, std::max({std::sqrt(squares / std::max(count, 1.0)), kLeastScatter * best, 1e-9})};
}

/// The mean of log K, with weights that fall as the smoothed score does. On a level stretch the
/// highest point moves from seed to seed, and this stays.
double middle_of_good(std::span<const ComparisonRow> rows, double best) {
  constexpr double kLossPerFall = 0.12;
  double weights = 0;
  double sum = 0;
  for (std::size_t i = 0; i < rows.size(); ++i) {
    const double stretch = log_topics(rows[std::min(i + 1, rows.size() - 1)]) -
                           log_topics(rows[std::max<std::size_t>(i, 1) - 1]);
    const double weight = stretch * portable_exp((rows[i].smoothed_score.value_or(0) - best) /
                                                 std::max(kLossPerFall * best, 1e-9));
    weights += weight;
    sum += weight * log_topics(rows[i]);
  }
  return sum / weights;
}

}  // namespace

double gain_over(double baseline, const ComparisonRow& row) {
  return std::max(baseline - portable_log(row.perplexity.value_or(1)), 0.0);
}

void score_rows(std::span<ComparisonRow> rows, double baseline) {
  const auto gain = [&](const ComparisonRow& row) { return gain_over(baseline, row); };
  const double most = gain(*std::ranges::max_element(rows, {}, gain));
  for (ComparisonRow& row : rows) {
    const double fit = most > 0 ? gain(row) / most : 0;
    row.fit = fit;
    row.score = score_of(fit, row.stability.value_or(1), row.mean_npmi.value_or(0));
    row.is_suggested = false;
  }
  // Of equals, the fewest topics win.
  std::ranges::max_element(rows, {}, [](const ComparisonRow& row) {
    return std::pair(row.score, ~row.topics);
  })->is_suggested = true;
}

bool has_own_count(std::span<const ComparisonRow> rows) {
  constexpr double kLevelFit = 0.97;
  constexpr double kClearStability = 0.87;
  const ComparisonRow& best = *std::ranges::find_if(rows, &ComparisonRow::is_suggested);
  const auto level =
      std::ranges::find_if(rows, [&](const auto& row) { return row.fit >= kLevelFit; });
  if (level == rows.end() || 3 * level->topics > (4 * best.topics) + 3) return false;
  // Near the largest K, any corpus's fit is level.
  return 3 * level->topics <= 2 * rows.back().topics || best.fit > rows.back().fit ||
         best.stability >= kClearStability;
}

void suggest(std::span<ComparisonRow> rows) {
  constexpr std::size_t kFewestToSmooth = 8;
  constexpr double kNearlyAsGood = 0.95;
  auto chosen = std::ranges::find_if(rows, &ComparisonRow::is_suggested);
  double least = kNearlyAsGood * chosen->score.value_or(0);
  if (rows.size() >= kFewestToSmooth && !has_own_count(rows)) {
    const auto [best, scatter] = smooth_scores(rows);
    const double middle = middle_of_good(rows, best);
    chosen->is_suggested = false;
    chosen = std::ranges::min_element(
        rows, {}, [&](const auto& row) { return std::abs(log_topics(row) - middle); });
    chosen->is_suggested = true;
    least = std::min(best, chosen->smoothed_score.value_or(0)) - scatter;
    for (ComparisonRow& row : rows) row.score_error = scatter;
  }
  const auto is_good = [&](const ComparisonRow& row) {
    return row.smoothed_score.value_or(row.score.value_or(0)) >= least;
  };
  const auto end = std::ranges::find_if(rows.rbegin(), rows.rend(), is_good).base();
  for (auto row = std::ranges::find_if(rows, is_good); row < end; ++row) row->is_in_range = true;
}

}  // namespace ldatrain::lda
