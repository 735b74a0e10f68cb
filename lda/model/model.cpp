#include "lda/model/model.hpp"

#include <algorithm>
#include <numeric>

namespace ldatrain::lda {

std::vector<TopicSummary> summarize_sums(const Model& model, std::size_t words) {
  const WordTopicCounts& counts = model.summed_counts();
  std::vector<TopicSummary> topics(model.topics());
  for (WordId word = 0; word < counts.words(); ++word) {
    for (std::uint64_t i = counts.offsets[word]; i < counts.offsets[word + 1]; ++i) {
      topics[counts.topics[i]].words.push_back({word, counts.counts[i]});
    }
  }
  const std::vector<std::uint64_t> totals = counts.topic_totals(model.topics());
  const std::uint64_t tokens = std::accumulate(totals.begin(), totals.end(), std::uint64_t{0});
  for (std::size_t k = 0; k < topics.size(); ++k) {
    std::vector<RankedWord> best(std::min(words, topics[k].words.size()));
    std::ranges::partial_sort_copy(topics[k].words, best, [](RankedWord a, RankedWord b) {
      return a.count != b.count ? a.count > b.count : a.word < b.word;
    });
    topics[k] = {static_cast<double>(totals[k]) / static_cast<double>(tokens), std::move(best)};
  }
  return topics;
}

std::vector<TopicSummary> summarize_topics(const Model& model, std::size_t words) {
  std::vector<TopicSummary> topics = summarize_sums(model, words);
  for (TopicSummary& topic : topics) {
    for (RankedWord& word : topic.words) word.count = model.whole_tokens(word.count);
  }
  return topics;
}

}  // namespace ldatrain::lda
