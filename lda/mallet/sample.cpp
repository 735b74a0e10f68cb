#include "lda/mallet/sample.hpp"

#include <algorithm>
#include <functional>
#include <utility>

#include "lda/backends/cpu/backend.hpp"
#include "lda/backends/tokens.hpp"

namespace ldatrain::mallet {

Sample make_sample(const Instances& instances, lda::Priors priors,
                   std::span<const lda::Topic> topics, std::uint64_t seed, int threads) {
  const lda::TrainOptions options{.topics = static_cast<std::uint32_t>(priors.alpha.size()),
                                  .seed = seed};
  const auto counter =
      lda::cpu::make_backend(instances.corpus, options, threads, lda::settled_tokens(topics));
  return {instances, std::move(priors), counter->state()};
}

std::vector<std::vector<lda::RankedWord>> top_words(const Sample& sample, std::size_t words) {
  const lda::WordTopicCounts& counts = sample.state.word_topic;
  std::vector<std::vector<lda::RankedWord>> topics(sample.topics());
  for (WordId word = 0; word < counts.words(); ++word) {
    for (std::uint64_t i = counts.offsets[word]; i < counts.offsets[word + 1]; ++i)
      topics[counts.topics[i]].push_back({word, counts.counts[i]});
  }
  for (std::vector<lda::RankedWord>& all : topics) {
    const auto end = all.begin() + static_cast<std::ptrdiff_t>(std::min(words, all.size()));
    std::ranges::partial_sort(all, end, std::greater(),
                              [](lda::RankedWord w) { return std::pair(w.count, w.word); });
    all.erase(end, all.end());
  }
  return topics;
}

lda::Model make_inferencer(const Sample& sample, lda::MeanCounts mean) {
  const Pipe& pipe = sample.instances.pipe;
  lda::Model model;
  // Only ldainfer uses these rules, which are the nearest to the pipe's.
  if (pipe.splitter == Splitter::kPattern && pipe.token_pattern == kWhitespaceTokenPattern)
    model.rules.tokenizer = corpus::TokenizerKind::kWhitespace;
  model.rules.lowercase = !pipe.preserves_case;
  model.rules.min_length = 0;
  model.vocabulary = sample.corpus().vocabulary;
  model.priors = sample.priors;
  model.word_topic = sample.state.word_topic;
  model.documents = sample.corpus().documents();
  model.mean = std::move(mean);
  return model;
}

}  // namespace ldatrain::mallet
