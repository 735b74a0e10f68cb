#include "lda/backends/exact/exact_sampler.hpp"

#include <gtest/gtest.h>

#include "tests/support/corpora.hpp"
#include "tests/support/statistics.hpp"

namespace ldatrain::lda {
namespace {

TEST(ExactSampler, VisitsStatesWithTheirPosteriorProbabilities) {
  const Corpus corpus = testing::corpus_of({{0, 1, 0}, {}, {1, 3}}, 4);
  const Priors priors{{0.3, 0.8, 1.5}, 0.4};
  constexpr std::size_t kStates = 243;
  std::vector<double> posterior(kStates);
  for (std::size_t state = 0; state < kStates; ++state) {
    posterior[state] =
        std::exp(testing::log_joint(corpus, testing::numbered_state(state, 5, 3), priors));
  }

  ExactSampler sampler(corpus, 3, 1);
  std::vector<double> visits(kStates);
  for (std::uint32_t sweep = 1; sweep <= 1'000'000; ++sweep) {
    sampler.sweep(sweep, priors);
    // Ten sweeps apart, states are as good as independent.
    if (sweep % 10 == 0) ++visits[testing::number_of(sampler.state().topics, 3)];
  }
  EXPECT_TRUE(testing::fits(visits, posterior));
}

}  // namespace
}  // namespace ldatrain::lda
