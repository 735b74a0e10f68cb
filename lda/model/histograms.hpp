#pragma once

#include <cstdint>
#include <vector>

#include "lda/model/state.hpp"

namespace ldatrain::lda {

struct Bin {
  std::uint64_t value;
  std::uint64_t count;

  bool operator==(const Bin&) const = default;
};

/// How often each positive value occurs, by rising value.
using Histogram = std::vector<Bin>;

/// All that the likelihood and the priors need to know of a state. Being integers in a fixed
/// order, they give the same floating-point sums however they were gathered.
struct Histograms {
  std::vector<Histogram> document_topic;  ///< [topics] n_dk
  Histogram document_sizes;               ///< n_d
  Histogram word_topic;                   ///< n_wk
  Histogram topic_sizes;                  ///< n_k
  std::uint64_t used_words = 0;
  std::uint64_t tokens = 0;

  bool operator==(const Histograms&) const = default;
};

Histograms make_histograms(const Corpus& corpus, const State& state, std::size_t topics,
                           int threads);

/// Adds what the other members of a team know of their documents. All must call it together.
void merge_documents(const corpus::Team& team, Histograms& histograms);

/// Sets all but `document_topic` and `word_topic`.
void set_sizes(Histograms& histograms, const Corpus& corpus,
               const std::vector<std::uint64_t>& topic_totals, std::size_t used_words);

}  // namespace ldatrain::lda
