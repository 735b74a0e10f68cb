#pragma once

#include <algorithm>
#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "corpus/base/fields.hpp"
#include "corpus/text/word_rules.hpp"
#include "lda/model/state.hpp"

namespace ldatrain::lda {

/// All that inference needs, and nothing that depends on where or when it was trained.
struct Model {
  corpus::WordRules rules;
  std::vector<std::string> vocabulary;
  Priors priors;
  WordTopicCounts word_topic;  ///< Of the last sample.
  std::uint64_t documents = 0;
  /// The names of the first topics, from seed groups or edits. A name may be empty or missing.
  std::vector<std::string> topic_names = {};
  /// If it has samples, it takes the place of `word_topic` in every probability.
  MeanCounts mean = {};
  /// Where training found its documents. New documents are looked for there first.
  corpus::Fields fields = {};
  /// [topics] after several runs, else empty. From 0 to 1; unset for a topic that was merged since.
  std::vector<std::optional<double>> stability = {};
  /// The words that preprocess.max_df dropped, so that an update does not take them for new ones.
  std::vector<std::string> common_words = {};
  /// [words] after an update, else empty: how many of a word's tokens are of earlier documents.
  std::vector<std::uint64_t> earlier_tokens = {};
  CovariateCoding covariates = {};
  /// [words] or empty. Each word's commonest form in the text; empty where it is the word itself.
  std::vector<std::string> written_words = {};
  /// [topics] or empty. A phrase from each topic's text, which the user may take for its name.
  std::vector<std::string> suggested_names = {};

  std::size_t topics() const { return priors.alpha.size(); }
  const std::string& as_written(WordId word) const {
    return written_words.empty() || written_words[word].empty() ? vocabulary[word]
                                                                : written_words[word];
  }

  /// p(w | k) is in proportion to these counts plus the beta of summed_priors().
  const WordTopicCounts& summed_counts() const { return mean.samples > 0 ? mean.sums : word_topic; }
  /// What divides those counts into tokens.
  std::uint32_t samples() const { return mean.samples > 0 ? mean.samples : 1; }
  /// One of those counts, rounded to whole tokens, and at least 1.
  std::uint32_t whole_tokens(std::uint32_t sum) const {
    return std::max((sum + (samples() / 2)) / samples(), 1U);
  }
  Priors summed_priors() const { return {priors.alpha, priors.beta * samples()}; }

  bool operator==(const Model&) const = default;
};

/// A document's features must have columns below this number.
inline std::size_t feature_columns(const Model& model) {
  const OwnAlpha& own = model.priors.own;
  if (own.coefficients.empty()) return own.labels;
  return own.coefficients.size() /
         (own.merged_into.empty() ? model.topics() : own.merged_into.size());
}

struct RankedWord {
  WordId word;
  std::uint32_t count;
};

struct TopicSummary {
  double share;                   ///< The topic's proportion of all tokens.
  std::vector<RankedWord> words;  ///< By falling count, then in the vocabulary's order.
};

/// Each topic with up to `words` of its words, and their counts in Model::summed_counts().
std::vector<TopicSummary> summarize_sums(const Model& model, std::size_t words, int threads = 1);

/// The same with each count rounded to whole tokens, and at least 1.
std::vector<TopicSummary> summarize_topics(const Model& model, std::size_t words, int threads = 1);

}  // namespace ldatrain::lda
