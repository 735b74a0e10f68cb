#include "lda/train/trainer.hpp"

#include <gtest/gtest.h>

#include "corpus/base/error.hpp"
#include "tests/support/corpora.hpp"
#include "tests/support/simd.hpp"

namespace ldatrain::lda {
namespace {

TrainOptions options_for(std::uint32_t topics, std::uint32_t iterations) {
  TrainOptions options;
  options.topics = topics;
  options.iterations = iterations;
  options.threads = 1;
  return options;
}

/// For each planted topic: the learned topic that has most of its tokens, and the share it has.
std::vector<std::pair<std::size_t, double>> matches(const Corpus& corpus, const State& state,
                                                    std::size_t topics) {
  std::vector<std::vector<double>> overlap(topics, std::vector<double>(topics));
  for (std::size_t i = 0; i < corpus.tokens(); ++i) {
    ++overlap[corpus.words[i] / testing::kWordsPerPlantedTopic][state.topics[i]];
  }
  std::vector<std::pair<std::size_t, double>> best;
  for (const std::vector<double>& row : overlap) {
    const auto most = std::ranges::max_element(row);
    best.emplace_back(most - row.begin(), *most / std::accumulate(row.begin(), row.end(), 0.0));
  }
  return best;
}

TEST(Train, RecoversPlantedTopics) {
  const Corpus corpus = testing::planted(std::vector(10, 0.1), 600, 50);
  for (const Sampler sampler : {Sampler::kAlias, Sampler::kExact}) {
    TrainOptions options = options_for(10, 400);
    options.sampler = sampler;
    std::set<std::size_t> found;
    for (const auto& [topic, share] : matches(corpus, train(corpus, options).state, 10)) {
      EXPECT_GT(share, 0.95);
      found.insert(topic);
    }
    EXPECT_EQ(found.size(), 10);
  }
}

TEST(Train, LearnedAlphaFollowsPlantedShares) {
  const std::vector<double> alpha = {0.7, 0.2, 0.1};
  const Corpus corpus = testing::planted(alpha, 1500, 40);
  for (const TrainOptions& options : {options_for(3, 600), auto_options(3)}) {
    const TrainResult result = train(corpus, options);
    const auto best = matches(corpus, result.state, 3);
    for (std::size_t k = 0; k < 3; ++k) {
      EXPECT_NEAR(result.priors.alpha[best[k].first] / alpha[k], 1, 0.15) << k;
    }
  }
}

TEST(Train, GivesOneResultOnAnyThreadsAndSimdLevel) {
  const Corpus corpus = testing::ragged();
  for (const std::uint32_t topics : {7, 100, 1025}) {
    TrainOptions options = options_for(topics, 45);
    const TrainResult expected = train(corpus, options);
    EXPECT_NE(expected.priors.alpha[0], expected.priors.alpha[1]);
    testing::at_every_simd_level([&] {
      for (const int threads : {1, 2, 7}) {
        options.threads = threads;
        const TrainResult result = train(corpus, options);
        EXPECT_TRUE(result.state == expected.state && result.priors == expected.priors) << threads;
      }
    });
    options.seed = 2;
    EXPECT_FALSE(train(corpus, options).state == expected.state);
  }
}

TEST(Train, CountsEveryTokenOfOneHugeDocument) {
  const Corpus corpus = testing::corpus_of({std::vector<WordId>(70000, 1)}, 2);
  for (const std::uint32_t topics : {1, 33, 1025, 65535}) {
    for (const Sampler sampler : {Sampler::kAlias, Sampler::kAuto}) {
      TrainOptions options = options_for(topics, 12);
      options.sampler = sampler;
      const State state = train(corpus, options).state;
      EXPECT_LT(std::ranges::max(state.topics), topics);
      EXPECT_TRUE(state == testing::state_of(corpus, state.topics));
      EXPECT_EQ(state.topics.size(), 70000);
    }
  }
}

TEST(Train, ReportsTheLikelihoodOfItsStateAndIsNotChangedByIt) {
  const Corpus corpus = testing::ragged();
  TrainOptions options = options_for(12, 25);
  std::vector<std::uint32_t> scored;
  double last = 0;
  const TrainResult result = train(corpus, options, [&](const IterationReport& report) {
    if (report.log_likelihood) scored.push_back(report.iteration);
    last = report.log_likelihood.value_or(0);
  });
  EXPECT_EQ(scored, (std::vector<std::uint32_t>{10, 20, 25}));
  EXPECT_NEAR(last * static_cast<double>(corpus.tokens()),
              testing::log_joint(corpus, result.state.topics, result.priors), 1e-6);
  options.log_every = 0;
  EXPECT_TRUE(train(corpus, options).state == result.state);
}

TEST(Train, StaysFiniteAtTheEndsOfThePriorsRange) {
  const Corpus corpus = testing::ragged();
  for (const double alpha : {kMinPrior, kMaxPrior}) {
    for (const double beta : {kMinPrior, kMaxPrior}) {
      for (TrainOptions options :
           {options_for(300, 20),
            TrainOptions{.topics = 9, .iterations = 30, .sampler = Sampler::kAuto, .threads = 1}}) {
        options.alpha = alpha;
        options.beta = beta;
        const TrainResult result = train(corpus, options);
        EXPECT_TRUE(std::isfinite(testing::log_joint(corpus, result.state.topics, result.priors)));
      }
    }
  }
}

TEST(Train, RefusesWhatItCannotDo) {
  EXPECT_THROW(train(testing::ragged(), options_for(0, 1)), corpus::InputError);
  EXPECT_THROW(train(testing::ragged(), options_for(65536, 1)), corpus::InputError);
  EXPECT_THROW(train(testing::corpus_of({{}}, 1), options_for(2, 1)), corpus::InputError);
}

}  // namespace
}  // namespace ldatrain::lda
