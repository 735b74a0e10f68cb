#pragma once

#include <algorithm>
#include <cmath>
#include <map>
#include <numeric>
#include <random>
#include <set>
#include <string>
#include <vector>

#include "lda/model/state.hpp"

/// Corpora for tests, and plain ways to count and score their states.
namespace ldatrain::testing {

using Documents = std::vector<std::vector<corpus::WordId>>;

inline corpus::Corpus corpus_of(const Documents& documents, std::size_t words) {
  corpus::Corpus corpus;
  for (std::size_t w = 0; w < words; ++w) corpus.vocabulary.push_back("w" + std::to_string(w));
  for (const auto& document : documents) {
    corpus.words.insert(corpus.words.end(), document.begin(), document.end());
    corpus.offsets.push_back(corpus.words.size());
    corpus.ids.push_back(std::to_string(corpus.ids.size()));
  }
  return corpus;
}

/// A team's member has the documents from `cuts[rank]` to `cuts[rank + 1]`.
inline corpus::Corpus share_of(const corpus::Corpus& whole, const corpus::Team& team,
                               const std::vector<std::size_t>& cuts) {
  Documents documents;
  for (std::size_t d = cuts[team.rank()]; d < cuts[team.rank() + 1]; ++d) {
    documents.emplace_back(whole.document(d).begin(), whole.document(d).end());
  }
  corpus::Corpus own = corpus_of(documents, whole.vocabulary.size());
  own.team = &team;
  own.first_document = cuts[team.rank()];
  return own;
}

inline constexpr std::uint32_t kWordsPerPlantedTopic = 30;

/// Documents from LDA with `alpha`, where topic k has words [30 k, 30 k + 30) to itself.
inline corpus::Corpus planted(const std::vector<double>& alpha, std::size_t documents,
                              std::size_t length) {
  std::mt19937 random(1);
  Documents all(documents);
  for (auto& document : all) {
    std::vector<double> urn = alpha;
    while (document.size() < length) {
      const auto k = std::discrete_distribution<std::uint32_t>(urn.begin(), urn.end())(random);
      ++urn[k];
      const auto rank =
          std::min(random() % kWordsPerPlantedTopic, random() % kWordsPerPlantedTopic);
      document.push_back((k * kWordsPerPlantedTopic) + static_cast<std::uint32_t>(rank));
    }
  }
  return corpus_of(all, alpha.size() * kWordsPerPlantedTopic);
}

/// Very frequent words, words seen once or never, and documents from empty to long.
inline corpus::Corpus ragged() {
  std::mt19937 random(2);
  Documents all(150);
  for (std::size_t d = 0; d < all.size(); ++d) {
    const std::size_t length = d == 70 ? 3000 : d % 50 * (d % 3);
    while (all[d].size() < length) {
      const double place = static_cast<double>(random() % 10000) / 10000;
      all[d].push_back(static_cast<std::uint32_t>(std::pow(600, place)));
    }
  }
  return corpus_of(all, 610);
}

inline std::vector<lda::Topic> random_topics(const corpus::Corpus& corpus, std::uint32_t topics,
                                             unsigned seed = 1) {
  std::mt19937 random(seed);
  std::vector<lda::Topic> drawn(corpus.tokens());
  for (lda::Topic& k : drawn) k = static_cast<lda::Topic>(random() % topics);
  return drawn;
}

inline lda::Priors uneven_priors(std::uint32_t topics) {
  lda::Priors priors{std::vector<double>(topics), 0.3};
  for (std::uint32_t k = 0; k < topics; ++k) priors.alpha[k] = 0.05 * (1 + (k % 5));
  return priors;
}

inline lda::State state_of(const corpus::Corpus& corpus, const std::vector<lda::Topic>& topics) {
  std::vector<std::map<lda::Topic, std::uint32_t>> rows(corpus.vocabulary.size());
  for (std::size_t i = 0; i < topics.size(); ++i) ++rows[corpus.words[i]][topics[i]];
  lda::State state{topics, {}};
  for (const auto& row : rows) {
    for (const auto& [topic, count] : row) {
      state.word_topic.topics.push_back(topic);
      state.word_topic.counts.push_back(count);
    }
    state.word_topic.offsets.push_back(state.word_topic.topics.size());
  }
  return state;
}

/// log p(w, z) by the chain rule: the product of each token's predictive probability.
inline double log_joint(const corpus::Corpus& corpus, const std::vector<lda::Topic>& topics,
                        const lda::Priors& priors) {
  const std::set<corpus::WordId> used(corpus.words.begin(), corpus.words.end());
  const double beta_sum = priors.beta * static_cast<double>(used.size());
  const double alpha_sum = std::accumulate(priors.alpha.begin(), priors.alpha.end(), 0.0);
  std::map<std::pair<corpus::WordId, lda::Topic>, double> n_wk;
  std::vector<double> n_k(priors.alpha.size());
  double total = 0;
  for (std::size_t d = 0; d < corpus.documents(); ++d) {
    std::map<lda::Topic, double> n_dk;
    double n_d = 0;
    for (std::uint64_t i = corpus.offsets[d]; i < corpus.offsets[d + 1]; ++i) {
      const lda::Topic k = topics[i];
      total += std::log((n_dk[k]++ + priors.alpha[k]) / (n_d++ + alpha_sum));
      total += std::log((n_wk[{corpus.words[i], k}]++ + priors.beta) / (n_k[k]++ + beta_sum));
    }
  }
  return total;
}

/// The states of `tokens` tokens are numbered by reading their topics as digits.
inline std::vector<lda::Topic> numbered_state(std::size_t number, std::size_t tokens,
                                              std::size_t topics) {
  std::vector<lda::Topic> state;
  for (; state.size() < tokens; number /= topics)
    state.push_back(static_cast<lda::Topic>(number % topics));
  return state;
}

inline std::size_t number_of(const std::vector<lda::Topic>& state, std::size_t topics) {
  std::size_t number = 0;
  for (std::size_t i = state.size(); i > 0; --i) number = (number * topics) + state[i - 1];
  return number;
}

}  // namespace ldatrain::testing
