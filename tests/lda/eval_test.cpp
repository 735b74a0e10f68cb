#include <gmock/gmock.h>

#include "lda/eval/perplexity.hpp"
#include "lda/trainer.hpp"
#include "tests/support/corpora.hpp"

namespace ldatrain::lda {
namespace {

using testing::corpus_of;
using testing::Documents;

Model trained(const Corpus& corpus, std::uint32_t topics) {
  TrainResult result =
      train(corpus, {.topics = topics, .optimize_priors = false, .iterations = 150, .threads = 1});
  return {{}, corpus.vocabulary, result.priors, result.state.word_topic, corpus.documents()};
}

Documents slice(const Corpus& corpus, std::size_t begin, std::size_t end) {
  Documents documents;
  for (std::size_t d = begin; d < end; ++d) {
    documents.emplace_back(corpus.document(d).begin(), corpus.document(d).end());
  }
  return documents;
}

TEST(Perplexity, IsThatOfThePosteriorPredictive) {
  Model model;
  model.vocabulary = {"a", "b", "unused"};
  model.priors = {{0.2, 0.5, 0.9}, 0.3};
  model.word_topic = {{0, 2, 4, 4}, {0, 1, 1, 2}, {6, 1, 2, 3}};
  // However "a a" is split, one a predicts the other: p(a a) / p(a).
  const std::vector<double> phi = {6.3 / 6.6, 1.3 / 3.6, 0.3 / 3.6};
  double one = 0;
  double both = 0;
  for (std::size_t k = 0; k < 3; ++k) {
    const double first = model.priors.alpha[k] / 1.6 * phi[k];
    one += first;
    for (std::size_t j = 0; j < 3; ++j) {
      both += first * (model.priors.alpha[j] + (j == k ? 1 : 0)) / 2.6 * phi[j];
    }
  }
  const Corpus corpus = corpus_of({{0, 2, 0}, {}, {1}, {2, 2}}, 3);
  EXPECT_NEAR(held_out_perplexity(model, corpus, 1, {1, 20000}).value_or(0), one / both, 0.005);
  EXPECT_EQ(held_out_perplexity(model, corpus_of({{}, {1}, {0, 2}}, 3), 1), std::nullopt);
}

TEST(Perplexity, IsBestAtThePlantedTopicsAndIgnoresSizeOrderAndThreads) {
  const Corpus all = testing::planted(std::vector(10, 0.1), 500, 60);
  const Corpus training = corpus_of(slice(all, 0, 400), 300);
  const Documents test = slice(all, 400, 500);
  Documents doubled = test;
  for (const auto& document : test) {
    doubled.emplace(doubled.begin(), document.rbegin(), document.rend());
  }
  std::map<std::uint32_t, double> at;
  for (const std::uint32_t topics : {2, 10, 300}) {
    const Model model = trained(training, topics);
    at[topics] = held_out_perplexity(model, corpus_of(test, 300), 1).value_or(0);
    EXPECT_EQ(held_out_perplexity(model, corpus_of(doubled, 300), 3), at[topics]);
    // Between one planted topic's own perplexity and that of a uniform guess.
    EXPECT_GT(at[topics], 24);
    EXPECT_LT(at[topics], 300);
  }
  EXPECT_LT(at[10], at[2]);
  EXPECT_LT(at[10], at[300]);
}

}  // namespace
}  // namespace ldatrain::lda
