#include "lda/backends/cpu/conditional.hpp"

#include <gtest/gtest.h>

#include "lda/backends/cpu/finisher.hpp"
#include "tests/support/corpora.hpp"
#include "tests/support/statistics.hpp"

namespace ldatrain::lda::cpu {
namespace {

TEST(Conditional, TheFirstTokenFollowsItsFullConditional) {
  // Word 0 is in 20 of 23 topics, which is two blocks and a part.
  constexpr std::size_t kTopics = 23;
  testing::Documents documents = {{0, 1, 1, 1}, {}};
  std::vector<Topic> topics = {4, 4, 22, 9};
  Priors priors{std::vector<double>(kTopics), 0.7};
  for (Topic k = 0; k < kTopics; ++k) {
    priors.alpha[k] = 0.05 * (1 + (k % 3));
    const std::size_t copies = k < 20 ? 1 + (k % 4) : 0;
    documents[1].insert(documents[1].end(), copies, 0);
    topics.insert(topics.end(), copies, k);
  }
  const Corpus corpus = testing::corpus_of(documents, 2);
  const WordTopicCounts counts = testing::state_of(corpus, topics).word_topic;
  const std::vector<std::uint64_t> totals = counts.topic_totals(kTopics);

  std::vector<double> expected(kTopics);
  for (std::size_t k = 0; k < kTopics; ++k) {
    const auto n_wk = static_cast<double>(std::count(topics.begin() + 4, topics.end(), k));
    const auto n_dk = static_cast<double>(std::count(topics.begin() + 1, topics.begin() + 4, k));
    expected[k] = (n_wk + 0.7) * (n_dk + priors.alpha[k]) / (static_cast<double>(totals[k]) + 1.4);
  }

  const WordRows rows(counts, kTopics);
  const ConditionalTables tables(priors, totals, 2);
  DocumentCounts document(tables);
  std::vector<double> drawn(kTopics);
  for (std::uint64_t seed = 0; seed < 300'000; ++seed) {
    std::vector<Topic> own(topics.begin(), topics.begin() + 4);
    for (const Topic k : own) document.add(k);
    sweep_document(rows, corpus.document(0), own, Counted::kInDocumentAndRows, Random(seed),
                   document);
    document.clear();
    ++drawn[own[0]];
  }
  EXPECT_TRUE(testing::fits(drawn, expected));
}

TEST(Finisher, KeepsTheWordCountsOfItsTopics) {
  const Corpus corpus = testing::ragged();
  for (const std::uint32_t topics : {2, 33, 1025}) {
    const State start = testing::state_of(corpus, std::vector<Topic>(corpus.tokens(), 1));
    State end = start;
    Finisher finisher(corpus, end, topics, {8, 12}, 1, 3);
    for (std::uint32_t i = 1; i <= 3; ++i) finisher.sweep(i, {std::vector(topics, 0.5), 0.5}, {});
    finisher.read_counts(end.word_topic);
    EXPECT_NE(end.topics, start.topics);
    EXPECT_TRUE(end == testing::state_of(corpus, end.topics));
  }
}

}  // namespace
}  // namespace ldatrain::lda::cpu
