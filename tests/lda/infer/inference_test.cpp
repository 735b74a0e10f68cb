#include "lda/infer/inference.hpp"

#include <gtest/gtest.h>

#include "tests/support/corpora.hpp"
#include "tests/support/simd.hpp"

namespace ldatrain::lda {
namespace {

/// n_wk = {{6, 1, 0}, {0, 2, 3}, {0, 0, 0}}: word 2 is in the vocabulary but was never used.
Model small_model() {
  Model model;
  model.vocabulary = {"a", "b", "unused"};
  model.priors = {{0.2, 0.5, 0.9}, 0.3};
  model.word_topic = {{0, 2, 4, 4}, {0, 1, 1, 2}, {6, 1, 2, 3}};
  return model;
}

TEST(Inference, ConvergesToThePosteriorMean) {
  const Model model = small_model();
  const std::vector<WordId> words = {0, 1, 2, 0};
  const std::vector<std::vector<double>> n_wk = {{6, 1, 0}, {0, 2, 3}, {0, 0, 0}};
  const std::vector<double> n_k = {6, 3, 3};
  std::vector<double> mean(3);
  double evidence = 0;
  for (std::size_t number = 0; number < 81; ++number) {
    const std::vector<Topic> topics = testing::numbered_state(number, 4, 3);
    std::vector<double> n_dk(3);
    double weight = 1;
    for (std::size_t i = 0; i < 4; ++i) {
      const Topic k = topics[i];
      weight *= (n_dk[k]++ + model.priors.alpha[k]) * (n_wk[words[i]][k] + 0.3) / (n_k[k] + 0.6);
    }
    for (std::size_t k = 0; k < 3; ++k) mean[k] += weight * n_dk[k];
    evidence += weight;
  }

  const std::vector<TopicAmount> amounts = Inference(model, {1, 50000}, 1).infer(words, 0);
  ASSERT_EQ(amounts.size(), 3);
  for (const TopicAmount amount : amounts) {
    EXPECT_NEAR(amount.tokens, mean[amount.topic] / evidence, 0.01);
  }
}

TEST(Inference, DependsOnlyOnTheBagOfWordsAndTheSeed) {
  const Model model = small_model();
  const std::vector<WordId> words = {0, 1, 1, 0, 1};
  const std::vector<TopicAmount> alone = Inference(model, {}, 1).infer(words, 0);
  Inference busy(model, {}, 2);
  busy.infer(std::vector<WordId>(500, 1), 1);
  EXPECT_EQ(busy.infer(std::vector<WordId>{1, 1, 1, 0, 0}, 1), alone);
  EXPECT_NE(Inference(model, {.seed = 2}, 1).infer(words, 0), alone);
}

TEST(Inference, GivesACorpusWhatEachDocumentGetsAlone) {
  const Corpus corpus = testing::ragged();
  std::vector<Topic> topics(corpus.tokens());
  for (std::size_t i = 0; i < topics.size(); ++i) topics[i] = static_cast<Topic>(i * i % 37);
  Model model;
  model.priors = {std::vector(37, 0.1), 0.05};
  model.word_topic = testing::state_of(corpus, topics).word_topic;
  const InferenceOptions options{3, 4};
  Inference alone(model, options, 1);
  std::vector<std::vector<TopicAmount>> expected(corpus.documents());
  for (std::size_t d = 0; d < expected.size(); ++d)
    expected[d] = alone.infer(corpus.document(d), 0);

  testing::at_every_simd_level([&] {
    const auto inference = infer_corpus(model, corpus, options, {Device::kCpu}, 3);
    for (std::size_t d = 0; d < expected.size(); ++d) {
      // The first and the last documents come unannounced.
      if (d == 5) inference->prepare({5, 6});
      if (d == 6) inference->prepare({6, 140});
      EXPECT_EQ(inference->amounts(d, 0), expected[d]) << d;
    }
  });
}

}  // namespace
}  // namespace ldatrain::lda
