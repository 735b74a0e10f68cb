#include "lda/train/likelihood.hpp"

#include <gtest/gtest.h>

#include <numbers>

#include "lda/base/special.hpp"
#include "tests/support/corpora.hpp"

namespace ldatrain::lda {
namespace {

TEST(Special, AgreesWithTheCLibrary) {
  for (int i = -60; i <= 90; ++i) {
    const double x = std::pow(1.37, i);
    EXPECT_NEAR(portable_log(x), std::log(x), 1e-14);
    EXPECT_NEAR(portable_exp(std::log(x)) / x, 1, 1e-14);
    EXPECT_NEAR(digamma(x + 1) - digamma(x), 1 / x, 1e-12 + (1e-12 / x));
    int sign = 0;
    EXPECT_NEAR(log_gamma(x), lgamma_r(x, &sign), 1e-13 * (1 + std::abs(log_gamma(x))));
  }
  EXPECT_NEAR(digamma(1), -std::numbers::egamma, 1e-13);
  EXPECT_NEAR(digamma(0.5), -std::numbers::egamma - (2 * std::numbers::ln2), 1e-13);
}

TEST(Likelihood, EqualsTheChainRule) {
  const Corpus corpus = testing::ragged();
  const Priors priors{{0.1, 0.02, 3, 0.5, 0.5}, 0.03};
  std::mt19937 random(1);
  std::vector<Topic> topics(corpus.tokens());
  for (Topic& topic : topics) topic = static_cast<Topic>(random() % 4);
  const Histograms histograms = make_histograms(corpus, testing::state_of(corpus, topics), 5, 3);
  EXPECT_NEAR(log_likelihood_per_token(histograms, priors),
              testing::log_joint(corpus, topics, priors) / static_cast<double>(corpus.tokens()),
              1e-10);
}

TEST(LearnPriors, FindsThePlantedAlphaAndAMaximum) {
  const std::vector<double> alpha = {0.7, 0.2, 0.1};
  const Corpus corpus = testing::planted(alpha, 3000, 30);
  std::vector<Topic> topics;
  topics.reserve(corpus.tokens());
  for (const WordId word : corpus.words)
    topics.push_back(static_cast<Topic>(word / testing::kWordsPerPlantedTopic));
  const Histograms histograms = make_histograms(corpus, testing::state_of(corpus, topics), 4, 1);
  Priors priors{{1, 1, 1, 1}, 1};
  for (int i = 0; i < 30; ++i) learn_priors(histograms, priors);

  for (std::size_t k = 0; k < 3; ++k) EXPECT_NEAR(priors.alpha[k] / alpha[k], 1, 0.1);
  EXPECT_GT(priors.alpha[3], 0) << "the empty topic";
  EXPECT_LT(priors.alpha[3], 1e-4);
  for (const double factor : {0.95, 1.05}) {
    EXPECT_LT(log_likelihood_per_token(histograms, {priors.alpha, priors.beta * factor}),
              log_likelihood_per_token(histograms, priors));
  }
}

}  // namespace
}  // namespace ldatrain::lda
