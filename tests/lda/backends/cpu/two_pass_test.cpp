#include "lda/backends/cpu/two_pass.hpp"

#include <gtest/gtest.h>

#include <functional>

#include "tests/support/corpora.hpp"
#include "tests/support/simd.hpp"
#include "tests/support/statistics.hpp"

namespace ldatrain::lda::cpu {
namespace {

/// The iteration of docs/internals/sampler.md, a token at a time, with none of the kernels'
/// machinery.
class PlainTwoPass {
 public:
  PlainTwoPass(const Corpus& corpus, const std::vector<Topic>& start, std::uint64_t seed)
      : seed_(seed), by_word_(corpus.vocabulary.size()), by_document_(corpus.documents()) {
    for (const Topic k : start) tokens_.push_back({k, {k, k, k}});
    for (std::size_t d = 0; d < corpus.documents(); ++d) {
      for (std::uint64_t i = corpus.offsets[d]; i < corpus.offsets[d + 1]; ++i) {
        by_word_[corpus.words[i]].push_back(&tokens_[i]);
        by_document_[d].push_back(&tokens_[i]);
      }
    }
  }

  void iterate(std::uint32_t iteration, const Target& target) {
    std::vector<std::uint64_t> totals(target.priors.alpha.size());
    for (const Token& token : tokens_) ++totals[token.topic];
    const auto used = std::ranges::count_if(by_word_, [](const Group& g) { return !g.empty(); });
    alias::cpu::Builder builder;
    tables_.prepare(target, totals, used, seed_, iteration, builder);
    for (std::size_t w = 0; w < by_word_.size(); ++w) {
      if (!by_word_[w].empty()) word(by_word_[w], {tables_.word_stream.fork(w)});
    }
    for (std::size_t d = 0; d < by_document_.size(); ++d) {
      document(by_document_[d], {tables_.document_stream.fork(d)});
    }
  }

  std::vector<Topic> topics() const {
    std::vector<Topic> topics(tokens_.size());
    std::ranges::transform(tokens_, topics.begin(), &Token::topic);
    return topics;
  }

 private:
  using Group = std::vector<Token*>;

  static std::map<Topic, std::uint32_t> count(const Group& group) {
    std::map<Topic, std::uint32_t> counts;
    for (const Token* token : group) ++counts[token->topic];
    return counts;
  }

  static void accept(const Group& group, GroupStreams streams,
                     const std::function<float(Topic, std::uint32_t)>& weight) {
    std::map<Topic, std::uint32_t> counts = count(group);
    for (std::uint32_t i = 0; i < group.size(); ++i) {
      Token& token = *group[i];
      const auto f = [&, own = token.topic](Topic k) {
        return weight(k, counts[k] - (k == own ? 1 : 0));
      };
      for (std::uint32_t j = 0; j < kProposals; ++j) {
        if (alias::unit_float(streams.accept(j).bits(i)) * f(token.topic) < f(token.proposals[j])) {
          token.topic = token.proposals[j];
        }
      }
    }
  }

  void word(const Group& group, GroupStreams streams) const {
    const float* boost = tables_.boost.empty() ? nullptr : tables_.boost.data();
    accept(group, streams, [&](Topic k, std::uint32_t n) {
      return topic_weight(sharpened(n, boost), tables_.beta, tables_.inverse_mass[k]);
    });
    std::vector<Topic> topics;
    std::vector<float> masses;
    for (const auto& [k, n] : count(group)) {
      topics.push_back(k);
      masses.push_back(sharpened(n, boost) * tables_.inverse_mass[k]);
    }
    masses.push_back(tables_.smoothing_mass);
    std::vector<alias::Row> rows(masses.size());
    alias::cpu::Builder().build<float>(masses, rows);
    for (std::uint32_t i = 0; i < group.size(); ++i) {
      for (std::uint32_t j = 0; j < kProposals; ++j) {
        const std::uint32_t item = alias::draw_small(
            rows.data(), static_cast<std::uint32_t>(rows.size()), streams.propose(j).bits(i));
        group[i]->proposals[j] = item < topics.size()
                                     ? topics[item]
                                     : *tables_.smoothing_pool.view().at(streams.pool_start(j) + i);
      }
    }
  }

  void document(const Group& group, GroupStreams streams) const {
    accept(group, streams, [&](Topic k, std::uint32_t n) {
      return topic_weight(as_float(n), tables_.alpha[k], 1);
    });
    const auto size = static_cast<std::uint32_t>(group.size());
    for (std::uint32_t i = 0; i < size; ++i) {
      for (std::uint32_t j = 0; j < kProposals; ++j) {
        const bool own = streams.propose(j).bits(i) < own_topic_threshold(size, tables_.alpha_sum);
        group[i]->proposals[j] = own ? group[(i + streams.rotation(j, size)) % size]->topic
                                     : *tables_.alpha_pool.view().at(streams.pool_start(j) + i);
      }
    }
  }

  std::uint64_t seed_;
  std::vector<Token> tokens_;
  std::vector<Group> by_word_;
  std::vector<Group> by_document_;
  PassTables tables_;
};

Target target_of(std::uint32_t topics, std::uint32_t iteration) {
  Target target{{std::vector<double>(topics), 0.5}};
  for (std::uint32_t k = 0; k < topics; ++k) target.priors.alpha[k] = 0.02 * (1 + (k % 5));
  if (iteration % 2 == 0) target.sharpness = 0.1;
  return target;
}

template <class Position>
State after_iterations(const Corpus& corpus, std::uint32_t topics, int threads,
                       std::uint32_t count) {
  TwoPassSampler<Position> sampler(corpus, topics, 7, threads);
  for (std::uint32_t i = 1; i <= count; ++i) sampler.iterate(i, target_of(topics, i));
  State state;
  sampler.read_state(state);
  return state;
}

TEST(TwoPass, KernelsEqualThePlainAlgorithm) {
  constexpr std::uint32_t kIterations = 6;
  const Corpus corpus = testing::ragged();
  for (const std::uint32_t topics : {1, 2, 33, 100, 1025, 65535}) {
    SCOPED_TRACE(topics);
    PlainTwoPass plain(corpus, after_iterations<std::uint32_t>(corpus, topics, 1, 0).topics, 7);
    for (std::uint32_t i = 1; i <= kIterations; ++i) plain.iterate(i, target_of(topics, i));
    const State expected = testing::state_of(corpus, plain.topics());
    testing::at_every_simd_level([&] {
      EXPECT_TRUE(after_iterations<std::uint32_t>(corpus, topics, 1, kIterations) == expected);
      EXPECT_TRUE(after_iterations<std::uint64_t>(corpus, topics, 3, kIterations) == expected);
    });
  }
}

TEST(Pool, AnyPlaceInItIsADrawFromTheWeights) {
  const std::vector<float> weights = {5, 0, 1, 0.01F, 2};
  std::vector<double> counts(weights.size());
  std::vector<alias::Row> table(weights.size());
  alias::cpu::Builder().build<float>(weights, table);
  Pool pool;
  for (std::uint32_t seed = 0; seed < 20000; ++seed) {
    pool.fill(table, Random(seed));
    ++counts[*pool.view().at(17)];
  }
  EXPECT_TRUE(testing::fits(counts, {weights.begin(), weights.end()}));
}

}  // namespace
}  // namespace ldatrain::lda::cpu
