#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include "corpus/text/word_rules.hpp"
#include "lda/model/state.hpp"

namespace ldatrain::lda {

/// All that inference needs, and nothing that depends on where or when it was trained.
struct Model {
  corpus::WordRules rules;
  std::vector<std::string> vocabulary;
  Priors priors;
  WordTopicCounts word_topic;
  std::uint64_t documents = 0;
  /// The names of the first topics, from their seed groups. A name may be empty or missing.
  std::vector<std::string> topic_names = {};

  std::size_t topics() const { return priors.alpha.size(); }

  bool operator==(const Model&) const = default;
};

struct RankedWord {
  WordId word;
  std::uint32_t count;
};

struct TopicSummary {
  double share;                   ///< The topic's proportion of all tokens.
  std::vector<RankedWord> words;  ///< By falling count, then in the vocabulary's order.
};

/// Each topic with up to `words` of its words.
std::vector<TopicSummary> summarize_topics(const Model& model, std::size_t words);

}  // namespace ldatrain::lda
