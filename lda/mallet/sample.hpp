#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "lda/mallet/instances.hpp"
#include "lda/model/model.hpp"

namespace ldatrain::mallet {

/// One state of the chain. Every text output is made of one, so that their counts are whole and
/// agree with each other.
struct Sample {
  const Instances& instances;
  lda::Priors priors;
  lda::State state;

  std::size_t topics() const { return priors.alpha.size(); }
  const Corpus& corpus() const { return instances.corpus; }
};

/// With the word counts of `topics`, which has one for each token. If it is empty, they are random.
Sample make_sample(const Instances& instances, lda::Priors priors,
                   std::span<const lda::Topic> topics, std::uint64_t seed, int threads);

/// Up to `words` words of each topic, by falling count. Of two equals the later word comes first,
/// as in MALLET.
std::vector<std::vector<lda::RankedWord>> top_words(const Sample& sample, std::size_t words);

/// What inference needs. If `mean` has samples, the probabilities come from it.
lda::Model make_inferencer(const Sample& sample, lda::MeanCounts mean);

}  // namespace ldatrain::mallet
