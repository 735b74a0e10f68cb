#include "lda/model/model.hpp"

#include <algorithm>
#include <numeric>

#include "corpus/base/parallel.hpp"

namespace ldatrain::lda {

std::vector<TopicSummary> summarize_sums(const Model& model, std::size_t words, int threads) {
  const WordTopicCounts& counts = model.summed_counts();
  std::vector<TopicSummary> topics(model.topics());
  std::vector<std::uint64_t> totals(topics.size());
  // Each thread picks a run of topics out of every word's row.
  const std::size_t length = (topics.size() / std::max(threads, 1)) + 1;
  corpus::parallel_runs(topics.size(), length, threads, [&](std::size_t begin, std::size_t end) {
    // Once a topic has enough words, they are a heap with the worst in front.
    const auto is_better = [](RankedWord a, RankedWord b) {
      return a.count != b.count ? a.count > b.count : a.word < b.word;
    };
    for (WordId word = 0; word < counts.words(); ++word) {
      const CountRow row = counts.row(word);
      std::size_t i = std::ranges::lower_bound(row.topics, begin) - row.topics.begin();
      for (; i < row.topics.size() && row.topics[i] < end; ++i) {
        const RankedWord ranked{word, row.counts[i]};
        totals[row.topics[i]] += ranked.count;
        std::vector<RankedWord>& best = topics[row.topics[i]].words;
        if (best.size() < words) {
          best.push_back(ranked);
          if (best.size() == words) std::ranges::make_heap(best, is_better);
        } else if (words > 0 && is_better(ranked, best.front())) {
          std::ranges::pop_heap(best, is_better);
          best.back() = ranked;
          std::ranges::push_heap(best, is_better);
        }
      }
    }
    for (std::size_t k = begin; k < end; ++k) std::ranges::sort(topics[k].words, is_better);
  });
  const std::uint64_t tokens = std::accumulate(totals.begin(), totals.end(), std::uint64_t{0});
  for (std::size_t k = 0; k < topics.size(); ++k)
    topics[k].share = static_cast<double>(totals[k]) / static_cast<double>(tokens);
  return topics;
}

std::vector<TopicSummary> summarize_topics(const Model& model, std::size_t words, int threads) {
  std::vector<TopicSummary> topics = summarize_sums(model, words, threads);
  for (TopicSummary& topic : topics) {
    for (RankedWord& word : topic.words) word.count = model.whole_tokens(word.count);
  }
  return topics;
}

}  // namespace ldatrain::lda
