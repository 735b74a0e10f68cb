#include "lda/effects/effects.hpp"

#include <gmock/gmock.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <numeric>

#include "corpus/base/error.hpp"
#include "lda/effects/formula.hpp"
#include "lda/effects/saddlepoint.hpp"
#include "lda/effects/spline.hpp"
#include "lda/findings/agreement.hpp"
#include "lda/findings/correlations.hpp"
#include "tests/support/studies.hpp"

namespace ldatrain::lda {
namespace {

TEST(Effects, AGroupsEffectIsTheDifferenceOfItsMeans) {
  const Study study = testing::Farms().fitted().study;
  std::array<double, 2> shares{};
  double difference = 0;
  for (std::size_t d = 0; d < 60; ++d) {
    study.documents.shares(d, study.model.priors, shares);
    difference += (d % 2 == 0 ? -shares[0] : shares[0]) / 30;
  }
  const Effect effect = estimate_effects(study, std::vector<std::string>{"group"}).rows.front();
  EXPECT_EQ(effect.term, "group=music");
  EXPECT_NEAR(effect.estimate, difference, 1e-6);
  EXPECT_LT(effect.adjusted_p, 1e-6);
}

TEST(Effects, PredictionsOfAnInteractionStayProportions) {
  const Study study = testing::Farms().fitted().study;
  for (const char* formula : {"group*s(year)", "group*s(year, 4)"}) {
    const Predictions all =
        predict_proportions(study, std::vector<std::string>{formula}, {.cluster = "year"});
    EXPECT_EQ(all.rows.size(), 2 * 2 * 41);
    for (const Prediction& row : all.rows) {
      EXPECT_TRUE(std::ranges::is_sorted(std::array{0.0, row.low, row.estimate, row.high, 1.0}));
      EXPECT_GT(std::abs(row.estimate - 0.5), 0.45);
    }
  }
}

TEST(Effects, SeparateTopicsAgreeWithTheirLabelsAndHaveOnlyTheForcedCorrelation) {
  const Study study = testing::Farms().fitted().study;
  const ResultTable scores = agreement_with(study, "group").scores;
  for (std::size_t i = 1; i < 4; ++i) EXPECT_DOUBLE_EQ(std::get<double>(scores.rows[0][i]), 1);
  const ResultTable pairs = correlation_table(study);
  EXPECT_NEAR(std::get<double>(pairs.rows[0][2]), 0, 1e-3);
  EXPECT_NEAR(std::get<double>(pairs.rows[0][3]), -1, 1e-3);
}

TEST(Formula, BringsThePartsOfAnInteractionAndTakesNamesWithSigns) {
  const std::vector<corpus::Column> columns = {{"a", {}}, {"b+c", {}}, {"s(d)", {}}, {"e f", {}}};
  const auto terms = [&](const char* text) {
    return parse_formula(std::vector<std::string>{text}, columns).terms;
  };
  using Terms = std::vector<Term>;
  EXPECT_EQ(terms("a:b+c"), (Terms{{0}, {1}, {0, 1}}));
  EXPECT_EQ(terms("~ a * (s(d), `e f`) + a"), (Terms{{0}, {1}, {2}, {0, 1}, {0, 2}}));
  for (const char* text : {"", "a*", "(a", "a)", "s(a, x)", "log(a)", "`a"})
    EXPECT_THROW(terms(text), corpus::InputError) << text;
  EXPECT_THROW(terms(std::string(100'000, '(').c_str()), corpus::InputError);
}

TEST(Spline, ReproducesConstantsAndLines) {
  const std::vector<double> values = {1, 1, 1, 1, 2, 3, 5, 8, 13, 21};
  for (const std::size_t size : {2, 3, 4, 9}) {
    const Spline spline(values, size);
    std::vector<double> heights(spline.order());
    for (const double x : {1.0, 2.5, 8.0, 21.0}) {
      const std::size_t first = spline.evaluate(x, heights);
      double line = 0;
      for (std::size_t j = 0; j < heights.size(); ++j) line += heights[j] * spline.place(first + j);
      EXPECT_NEAR(std::reduce(heights.begin(), heights.end()), 1, 1e-12);
      EXPECT_NEAR(line, (x - 1) / 20, 1e-12);
    }
  }
}

TEST(Saddlepoint, GivesTheTailOfASumOfExponentials) {
  std::vector<double> pool(200'000);
  for (std::size_t i = 0; i < pool.size(); ++i)
    pool[i] = -std::log((static_cast<double>(i) + 0.5) / 200'000);
  // The sum of three has a gamma distribution, whose mean is 3.
  for (const double x : {7.0, 9.0, 12.0}) {
    const double exact = std::exp(-x) * (1 + x + (x * x / 2));
    const double p =
        resampled_p(x - 3, bin_weights(std::vector(3, 1.0)), pool, std::vector(pool.size(), 1.0));
    EXPECT_NEAR(p / exact, 1, 0.1) << x;
  }
}

}  // namespace
}  // namespace ldatrain::lda
