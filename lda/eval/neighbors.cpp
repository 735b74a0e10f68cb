#include "lda/eval/neighbors.hpp"

#include <algorithm>
#include <cmath>
#include <tuple>
#include <utility>

#include "corpus/base/parallel.hpp"

namespace ldatrain::lda {
namespace {

/// A word's list is searched this far to each side of a topic, or less to keep within the steps.
constexpr std::size_t kReach = 500;
constexpr std::size_t kMostSearchSteps = 100'000'000;
constexpr std::size_t kTaskTopics = 64;

struct Posting {
  WordId word;
  float weight;  ///< The square root of the word's share of the topic's listed words.
  Topic topic;
};

/// The listed words of all topics, by word and then by weight.
class Index {
 public:
  explicit Index(std::span<const TopicSummary> topics) : places_(topics.size()) {
    for (std::size_t k = 0; k < topics.size(); ++k) {
      double total = 0;
      for (const RankedWord ranked : topics[k].words) total += ranked.count;
      for (const auto [word, count] : topics[k].words) {
        postings_.push_back(
            {word, static_cast<float>(std::sqrt(count / total)), static_cast<Topic>(k)});
      }
    }
    std::ranges::sort(postings_, [](const Posting& a, const Posting& b) {
      return std::tie(a.word, a.weight, a.topic) < std::tie(b.word, b.weight, b.topic);
    });
    for (std::size_t i = 0; i < postings_.size(); ++i) places_[postings_[i].topic].push_back(i);
  }

  /// The topics met near `k` in its words' lists, with a lower bound of their similarity. `sums`
  /// has a zero for each topic, and is left so.
  std::vector<Neighbor> candidates(std::size_t k, std::vector<float>& sums) const {
    const std::size_t reach =
        std::clamp<std::size_t>(kMostSearchSteps / 2 / (postings_.size() + 1), 1, kReach);
    std::vector<Neighbor> found;
    for (const std::size_t place : places_[k]) {
      const Posting own = postings_[place];
      const std::size_t first = place - std::min(place, reach);
      const auto near =
          std::span(postings_).first(std::min(postings_.size(), place + reach + 1)).subspan(first);
      for (const Posting& other : std::ranges::equal_range(near, own.word, {}, &Posting::word)) {
        if (sums[other.topic] == 0 && other.topic != k) found.push_back({other.topic, 0});
        sums[other.topic] += own.weight * other.weight;
      }
    }
    for (Neighbor& neighbor : found) neighbor.similarity = std::exchange(sums[neighbor.topic], 0.F);
    sums[k] = 0;
    return found;
  }

  float similarity(std::size_t a, std::size_t b) const {
    float total = 0;
    auto other = places_[b].begin();
    for (const std::size_t place : places_[a]) {
      const Posting own = postings_[place];
      while (other != places_[b].end() && postings_[*other].word < own.word) ++other;
      if (other == places_[b].end()) break;
      if (postings_[*other].word == own.word) total += own.weight * postings_[*other].weight;
    }
    return std::min(total, 1.F);
  }

 private:
  std::vector<Posting> postings_;
  std::vector<std::vector<std::size_t>> places_;  ///< Of each topic's postings, rising.
};

bool nearer(Neighbor a, Neighbor b) {
  return a.similarity != b.similarity ? a.similarity > b.similarity : a.topic < b.topic;
}

}  // namespace

std::vector<std::vector<Neighbor>> nearest_topics(std::span<const TopicSummary> topics,
                                                  std::size_t most, int threads) {
  const Index index(topics);
  std::vector<std::vector<Neighbor>> nearest(topics.size());
  std::vector sums(threads, std::vector<float>(topics.size()));
  const std::size_t tasks = (topics.size() + kTaskTopics - 1) / kTaskTopics;
  corpus::parallel_for(tasks, threads, [&](std::size_t task, std::size_t thread) {
    const std::size_t end = std::min(topics.size(), (task + 1) * kTaskTopics);
    for (std::size_t k = task * kTaskTopics; k < end; ++k) {
      const std::vector<Neighbor> found = index.candidates(k, sums[thread]);
      nearest[k].resize(std::min(most, found.size()));
      std::ranges::partial_sort_copy(found, nearest[k],
                                     [](Neighbor a, Neighbor b) { return nearer(a, b); });
      for (Neighbor& other : nearest[k]) other.similarity = index.similarity(k, other.topic);
      std::ranges::sort(nearest[k], nearer);
    }
  });
  return nearest;
}

}  // namespace ldatrain::lda
