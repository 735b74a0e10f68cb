#include "lda/train/likelihood.hpp"

#include <algorithm>
#include <numeric>

#include "lda/base/special.hpp"

namespace ldatrain::lda {
namespace {

constexpr int kFixedPointSteps = 10;

/// The sum of f(prior + value) - f(prior) over a histogram.
template <class Function>
double rise(const Histogram& histogram, double prior, Function f) {
  const double base = f(prior);
  double sum = 0;
  for (const Bin& bin : histogram) {
    sum += static_cast<double>(bin.count) * (f(prior + static_cast<double>(bin.value)) - base);
  }
  return sum;
}

double sum_of(const std::vector<double>& values) {
  return std::accumulate(values.begin(), values.end(), 0.0);
}

}  // namespace

double log_likelihood_per_token(const Histograms& histograms, const Priors& priors) {
  const auto words = static_cast<double>(histograms.used_words);
  double total = rise(histograms.word_topic, priors.beta, log_gamma) -
                 rise(histograms.topic_sizes, words * priors.beta, log_gamma) -
                 rise(histograms.document_sizes, sum_of(priors.alpha), log_gamma);
  for (std::size_t k = 0; k < priors.alpha.size(); ++k) {
    total += rise(histograms.document_topic[k], priors.alpha[k], log_gamma);
  }
  return total / static_cast<double>(histograms.tokens);
}

void learn_priors(const Histograms& histograms, Priors& priors, bool is_symmetric) {
  // A Gamma(1 + kShape, kRate) hyperprior keeps an empty topic alive, and keeps the priors finite
  // where a small corpus looks no burstier than chance. It is too weak to move anything else.
  constexpr double kShape = 1e-3;
  constexpr double kRate = 1e-1;
  const auto step = [](double prior, double gain, double cost) {
    return std::clamp(((prior * gain) + kShape) / (cost + kRate), kMinPrior, kMaxPrior);
  };
  const auto words = static_cast<double>(histograms.used_words);
  for (int i = 0; i < kFixedPointSteps; ++i) {
    const double cost = rise(histograms.document_sizes, sum_of(priors.alpha), digamma);
    for (std::size_t k = 0; k < priors.alpha.size(); ++k) {
      double& alpha = priors.alpha[k];
      alpha = step(alpha, rise(histograms.document_topic[k], alpha, digamma), cost);
    }
    // From equal values, the mean of these steps is the step for one shared value.
    if (is_symmetric) {
      const double mean = sum_of(priors.alpha) / static_cast<double>(priors.alpha.size());
      std::ranges::fill(priors.alpha, std::clamp(mean, kMinPrior, kMaxPrior));
    }
    priors.beta = step(priors.beta, rise(histograms.word_topic, priors.beta, digamma),
                       words * rise(histograms.topic_sizes, words * priors.beta, digamma));
  }
}

}  // namespace ldatrain::lda
