#pragma once

#include <cstdint>
#include <functional>
#include <span>
#include <string>
#include <vector>

#include "lda/base/ranges.hpp"
#include "lda/model/state.hpp"

namespace ldatrain::lda {

/// How many of a document's tokens a topic has, on average.
struct TopicAmount {
  Topic topic;
  double tokens;

  bool operator==(const TopicAmount&) const = default;
};

/// Gives the topics of a document. Several threads call it, each with its own number.
using AmountsOf = std::function<std::vector<TopicAmount>(std::size_t document, std::size_t thread)>;

/// How many tokens each document has in the topics that it uses. A topic's proportion is
/// (tokens + alpha_k) / (n_d + the sum of alpha), with the document's own alpha if it has features.
struct DocumentTopics {
  std::vector<std::string> ids;
  std::vector<std::uint64_t> token_offsets = {0};  ///< [documents + 1]: the running sum of n_d
  std::vector<std::uint64_t> offsets = {0};        ///< [documents + 1], into the next two
  std::vector<Topic> topics;
  std::vector<double> tokens;
  DocumentFeatures features = {};

  std::size_t documents() const { return ids.size(); }
  std::uint64_t length(std::size_t d) const { return token_offsets[d + 1] - token_offsets[d]; }
  std::vector<TopicAmount> amounts(std::size_t d) const;
  /// Writes the proportion of every topic.
  void shares(std::size_t d, const Priors& priors, std::span<double> out) const;
};

/// Counts the `topics` of each token of `corpus`. Both must outlive the result.
AmountsOf counted_amounts(const Corpus& corpus, std::span<const Topic> topics,
                          std::size_t topic_count, int threads);

/// `prepare`, if there is one, is told each run of documents before their amounts are asked for,
/// on the caller's thread. `room` is the number of amounts to expect, if that is known.
DocumentTopics collect_document_topics(const Corpus& corpus, int threads,
                                       const AmountsOf& amounts_of,
                                       const std::function<void(Range)>& prepare = {},
                                       std::uint64_t room = 0);

}  // namespace ldatrain::lda
