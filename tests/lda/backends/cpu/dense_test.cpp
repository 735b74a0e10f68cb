#include "lda/sampling/dense.hpp"

#include <gtest/gtest.h>

#include "lda/backends/cpu/backend.hpp"
#include "lda/backends/tokens.hpp"
#include "tests/support/corpora.hpp"
#include "tests/support/simd.hpp"
#include "tests/support/statistics.hpp"
#include "tests/support/training.hpp"

namespace ldatrain::lda {
namespace {

/// Redraws tokens `begin` to `end` of one document, with no vectors and no threads.
void sweep_piece_plainly(std::span<const WordId> words, std::span<Topic> topics, std::size_t begin,
                         std::size_t end, const std::vector<std::vector<std::uint32_t>>& n_wk,
                         const std::vector<float>& r, const Priors& priors, Random random) {
  const auto size = static_cast<std::uint32_t>(r.size());
  const auto beta = static_cast<float>(priors.beta);
  const std::vector<float> alpha(priors.alpha.begin(), priors.alpha.end());
  std::vector<float> coefficients(size);
  for (std::uint32_t k = 0; k < size; ++k)
    coefficients[k] = (static_cast<float>(std::ranges::count(topics, k)) + alpha[k]) * r[k];
  for (auto i = static_cast<std::uint32_t>(begin); i < end; ++i) {
    const Topic own = topics[i];
    coefficients[own] = without_token(coefficients[own], r[own], alpha[own] * r[own]);
    std::vector<float> running(dense_stride(size));
    std::vector<float> ends = {0};
    for (std::uint32_t k = 0; k < running.size(); ++k) {
      float weight = 0;
      if (k < size) {
        const RoundedCount count = rounded(n_wk[words[i]][k]);
        weight =
            (value_of(count) + beta) * (coefficients[k] * (k == own ? own_factor(count, beta) : 1));
      }
      running[k] = (k % kDenseBlock == 0 ? 0 : running[k - 1]) + weight;
      if (k % kDenseBlock == kDenseBlock - 1) ends.push_back(ends.back() + running[k]);
    }
    const float point = ends.back() * alias::unit_float(random.bits(i));
    std::uint32_t block = 0;
    while (block + 2 < ends.size() && ends[block + 1] <= point) ++block;
    std::uint32_t k = block * kDenseBlock;
    while (k % kDenseBlock < kDenseBlock - 1 && running[k] <= point - ends[block]) ++k;
    topics[i] = static_cast<Topic>(std::min(k, size - 1));
    coefficients[topics[i]] += r[topics[i]];
  }
}

void sweep_plainly(const Corpus& corpus, const TrainOptions& options, Batching batching,
                   std::uint32_t iteration, const Priors& priors, std::vector<Topic>& topics) {
  for (std::size_t batch = 0; batch < batching.batches; ++batch) {
    std::vector n_wk(corpus.vocabulary.size(), std::vector<std::uint32_t>(options.topics));
    std::vector<std::uint64_t> n_k(options.topics);
    const auto add = [&](WordId word, Topic k, std::uint32_t count) {
      n_wk[word][k] += count;
      n_k[k] += count;
    };
    for (std::size_t i = 0; i < topics.size(); ++i) add(corpus.words[i], topics[i], 1);
    for (const auto& [word, k, count] : options.anchors) add(word, k, count);
    const std::size_t words = std::set(corpus.words.begin(), corpus.words.end()).size();
    std::vector<float> r(n_k.size());
    for (std::size_t k = 0; k < r.size(); ++k) r[k] = inverse_mass(n_k[k], priors.beta_sum(words));
    for (std::size_t d = 0; d < corpus.documents(); ++d) {
      const std::size_t size = corpus.document(d).size();
      const std::size_t pieces = batching.pieces_of(size);
      for (std::size_t s = 0; s < pieces; ++s) {
        if ((d + s) % batching.batches != batch) continue;
        sweep_piece_plainly(corpus.document(d), of_document(corpus, topics, d), size * s / pieces,
                            size * (s + 1) / pieces, n_wk, r, priors,
                            stream(options.seed, iteration, Purpose::kSweep).fork(d));
      }
    }
  }
}

TEST(DenseSweep, RoundsCountsByAtMostOnePartIn256) {
  for (std::uint32_t count = 0; count <= 256; ++count) EXPECT_EQ(value_of(rounded(count)), count);
  for (std::uint32_t count = 257; count < kMaxGroupTokens; count += 1 + (count / 97))
    EXPECT_NEAR(value_of(rounded(count)), count, count / 256.0);
}

TEST(DenseSweep, EqualsItsPlainFormOnAnyThreadsAndSimdLevel) {
  const Corpus corpus = testing::ragged();
  for (const std::uint32_t topics : {1, 3, 8, 9, 100, 256}) {
    const TrainOptions options{.topics = topics, .anchors = {{1, 0, 4000}}};
    const Batching batching{8, topics % 2 == 0 ? 12U : 70U};
    const Priors priors = testing::uneven_priors(topics);
    const std::vector<Topic> start = testing::random_topics(corpus, topics);
    std::vector<Topic> expected = start;
    for (const std::uint32_t i : {1, 2, 3})
      sweep_plainly(corpus, options, batching, i, priors, expected);
    testing::at_every_simd_level([&] {
      for (const int threads : {1, 3}) {
        const auto backend =
            cpu::make_staged_backend(corpus, options, testing::dense_sweeps(topics, batching),
                                     threads, settled_tokens(start));
        for (const std::uint32_t i : {1, 2, 3}) backend->sweep(i, priors);
        State state = backend->state();
        remove_anchors(state.word_topic, options.anchors);
        EXPECT_TRUE(state == testing::state_of(corpus, expected)) << topics << " " << threads;
      }
    });
  }
}

/// With `has_rows`, the first document has an alpha of its own.
void expect_draws_from_the_conditional(bool is_dense, bool has_rows) {
  constexpr std::uint32_t kTopics = 19;
  testing::Documents documents = {{0, 1}, {}};
  for (WordId i = 0; i < 60; ++i) documents[1].push_back(i % 3);
  const Corpus corpus = testing::corpus_of(documents, 3);
  Priors priors = testing::uneven_priors(kTopics);
  if (!is_dense) priors.beta = 2;  // so that many draws come from the smoothing terms
  const SharedAlphaRows rows = has_rows ? testing::raised_rows(corpus, priors, 2) : nullptr;
  const std::vector<Topic> start = testing::random_topics(corpus, kTopics);

  // Token i of the first document, given the topic of its other token.
  const auto conditional = [&](std::size_t i, std::size_t other) {
    std::vector<double> p(kTopics);
    for (std::size_t k = 0; k < kTopics; ++k) {
      double n_wk = 0;
      for (std::size_t j = 0; j < start.size(); ++j)
        n_wk += j != i && start[j] == k && corpus.words[j] == corpus.words[i] ? 1 : 0;
      const double alpha = priors.alpha[k] + (has_rows && k % 2 == 0 ? 2 : 0);
      p[k] = ((k == other ? 1 : 0) + alpha) * (n_wk + priors.beta) /
             (static_cast<double>(std::ranges::count(start, k)) + (3 * priors.beta));
    }
    const double total = std::reduce(p.begin(), p.end());
    for (double& value : p) value /= total;
    return p;
  };
  std::vector<double> expected;
  for (std::size_t first = 0; first < kTopics; ++first) {
    for (const double p : conditional(1, first))
      expected.push_back(conditional(0, start[1])[first] * p);
  }

  std::vector<double> counts(expected.size());
  for (std::uint64_t seed = 0; seed < 8000; ++seed) {
    Stages stages = testing::dense_sweeps(kTopics);
    stages.is_dense = is_dense;
    const auto backend = cpu::take_over_sweeps(corpus, {.topics = kTopics, .seed = seed}, stages, 1,
                                               testing::state_of(corpus, start));
    backend->sweep_with(1, priors, rows);
    const std::vector<Topic> topics = backend->state().topics;
    ++counts[(topics[0] * kTopics) + topics[1]];
  }
  EXPECT_TRUE(testing::fits(counts, expected));
}

TEST(DenseSweep, DrawsEachTokenFromItsConditionalGivenTheDrawsBefore) {
  expect_draws_from_the_conditional(true, false);
}

TEST(AlphaRows, BothKindsOfSweepDrawWithTheDocumentsOwnAlpha) {
  expect_draws_from_the_conditional(true, true);
  expect_draws_from_the_conditional(false, true);
}

}  // namespace
}  // namespace ldatrain::lda
