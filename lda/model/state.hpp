#pragma once

#include <algorithm>
#include <cstdint>
#include <span>
#include <vector>

#include "corpus/corpus.hpp"
#include "lda/model/features.hpp"

namespace ldatrain::lda {

using corpus::Corpus;
using corpus::WordId;
using Topic = std::uint16_t;

inline constexpr std::uint32_t kMaxTopics = 65535;

/// The most tokens of one word, or in one document. Totals are 64-bit.
inline constexpr std::uint64_t kMaxGroupTokens = (std::uint64_t{1} << 31) - 1024;

/// The range of alpha and beta within which the sampler's floats neither overflow nor underflow.
inline constexpr double kMinPrior = 1e-8;
inline constexpr double kMaxPrior = 1e4;
constexpr bool is_prior(double value) { return value >= kMinPrior && value <= kMaxPrior; }

struct Priors {
  std::vector<double> alpha;  ///< Per topic, not the sum.
  double beta = 0;
  OwnAlpha own = {};  ///< For documents that have labels or covariates.

  bool are_valid() const {
    return !alpha.empty() && alpha.size() <= kMaxTopics && std::ranges::all_of(alpha, is_prior) &&
           is_prior(beta);
  }

  /// V beta, as the samplers use it.
  float beta_sum(std::size_t used_words) const {
    return static_cast<float>(beta * static_cast<double>(used_words));
  }

  bool operator==(const Priors&) const = default;
};

struct CountRow {
  std::span<const Topic> topics;
  std::span<const std::uint32_t> counts;
};

/// The non-zero counts n_wk, word by word, with rising topics in each word.
struct WordTopicCounts {
  std::vector<std::uint64_t> offsets = {0};  ///< [words + 1]
  std::vector<Topic> topics;
  std::vector<std::uint32_t> counts;

  std::size_t words() const { return offsets.size() - 1; }
  CountRow row(std::size_t word) const {
    const std::uint64_t size = offsets[word + 1] - offsets[word];
    return {{topics.data() + offsets[word], size}, {counts.data() + offsets[word], size}};
  }
  /// Leaves no words, and keeps the memory.
  void clear();
  /// Adds the words of `more` after these.
  void append(const WordTopicCounts& more);
  /// Topic k becomes `numbers[k]`. Topics that get the same number are added up.
  WordTopicCounts renumbered(std::span<const Topic> numbers) const;
  /// The V of the model's formulas. A listed word that no document uses does not count.
  std::size_t used_words() const;
  /// n_k
  std::vector<std::uint64_t> topic_totals(std::size_t topic_count) const;
  /// n_w
  std::vector<std::uint64_t> word_totals() const;

  bool operator==(const WordTopicCounts&) const = default;
};

/// n_wk as a mean over samples. Keeping the sums keeps it exact.
struct MeanCounts {
  WordTopicCounts sums;
  std::uint32_t samples = 0;

  bool operator==(const MeanCounts&) const = default;
};

/// A point of the Markov chain.
struct State {
  std::vector<Topic> topics;  ///< Of each token, in the corpus's order.
  WordTopicCounts word_topic;

  bool operator==(const State&) const = default;
};

/// A part of n_wk, and so of n_k, that belongs to no token and never moves. It is the same as a
/// larger beta for that word in that topic.
struct Anchor {
  WordId word;
  Topic topic;
  std::uint32_t count;

  bool operator==(const Anchor&) const = default;
};

/// Each word's tokens and anchors.
std::vector<std::uint64_t> anchored_sizes(const Corpus& corpus, std::span<const Anchor> anchors);

/// Takes out anchors that `counts` include.
void remove_anchors(WordTopicCounts& counts, std::span<const Anchor> anchors);

/// In a finishing sweep, document d belongs to batch d mod kBatches.
inline constexpr std::size_t kBatches = 32;

[[deprecated("sweeps now take pieces of documents")]] inline std::size_t first_of_batch(
    const Corpus& corpus, std::size_t batch, std::size_t batches) {
  return (batch + batches - (corpus.first_document % batches)) % batches;
}

/// How many words occur in the whole team. All members call it together.
std::size_t used_words(const Corpus& corpus, int threads = 1);

/// Throws InputError if a word, in the whole team, or a document has more than kMaxGroupTokens
/// tokens.
void require_countable(const Corpus& corpus, int threads = 1);

/// The elements of `tokens`, an array in the corpus's order, that belong to document `d`.
template <class Tokens>
auto of_document(const Corpus& corpus, Tokens& tokens, std::size_t d) {
  return std::span(tokens).subspan(corpus.offsets[d], corpus.offsets[d + 1] - corpus.offsets[d]);
}

}  // namespace ldatrain::lda
