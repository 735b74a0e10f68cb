#include "lda/train/subjects.hpp"

#include <algorithm>
#include <functional>
#include <map>
#include <numeric>

#include "lda/train/tuning.hpp"

namespace ldatrain::lda {
namespace {

/// How dense each seeded topic's keywords are among the other tokens of a token's document. The
/// sums are in fixed point, so that it does not matter how a team shares the documents.
class KeywordDensities {
 public:
  KeywordDensities(const Corpus& corpus, std::span<const Topic> tokens,
                   std::span<const Anchor> anchors, std::size_t topics)
      : seeded_(seeded_topics(anchors)),
        sizes_(topics),
        around_topics_(topics * seeded_),
        keywords_(seeded_),
        around_keywords_(seeded_) {
    std::vector<std::vector<Topic>> seeded_by(corpus.vocabulary.size());
    for (const Anchor& anchor : anchors) seeded_by[anchor.word].push_back(anchor.topic);
    std::map<Topic, std::uint64_t> hits;
    for (std::size_t d = 0; d < corpus.documents(); ++d) {
      const std::span<const WordId> words = corpus.document(d);
      const std::span<const Topic> own = tokens.subspan(corpus.offsets[d], words.size());
      for (const Topic topic : own) ++sizes_[topic];
      hits.clear();
      for (const WordId word : words) {
        for (const Topic k : seeded_by[word]) ++hits[k];
      }
      const std::uint64_t part = kPartsOfOne / (std::max<std::size_t>(words.size(), 2) - 1);
      for (const auto& [k, count] : hits) {
        keywords_[k] += count;
        around_keywords_[k] += count * (count - 1) * part;
        for (std::size_t i = 0; i < own.size(); ++i)
          around_topics_[(own[i] * seeded_) + k] +=
              (count - std::ranges::count(seeded_by[words[i]], k)) * part;
      }
    }
    for (auto* sums : {&sizes_, &around_topics_, &keywords_, &around_keywords_})
      corpus.team->sum(*sums);
    tokens_ = static_cast<double>(std::reduce(sizes_.begin(), sizes_.end()));
  }

  std::size_t seeded() const { return seeded_; }

  /// 0 if the keywords of `k` are no denser around `topic` than in the corpus, and 1 if they are as
  /// dense as around each other.
  double richness(std::size_t topic, std::size_t k) const {
    const auto lift = [&](std::uint64_t sum, std::uint64_t count) {
      return static_cast<double>(sum) / kPartsOfOne / static_cast<double>(count) * tokens_ /
             static_cast<double>(keywords_[k]);
    };
    const std::uint64_t around = around_topics_[(topic * seeded_) + k];
    if (around == 0) return 0;
    return (lift(around, sizes_[topic]) - 1) /
           std::max(lift(around_keywords_[k], keywords_[k]) - 1, 1.0);
  }

 private:
  static constexpr std::uint64_t kPartsOfOne = 1U << 26U;

  std::size_t seeded_;
  double tokens_ = 0;
  std::vector<std::uint64_t> sizes_;          ///< [topics]
  std::vector<std::uint64_t> around_topics_;  ///< [topics][seeded]
  std::vector<std::uint64_t> keywords_;       ///< [seeded]
  std::vector<std::uint64_t> around_keywords_;
};

}  // namespace

std::uint32_t seeded_topics(std::span<const Anchor> anchors) {
  return anchors.empty() ? 0 : std::ranges::max(anchors, {}, &Anchor::topic).topic + 1U;
}

std::vector<SubjectPart> subject_parts(const Corpus& corpus, std::span<const Topic> tokens,
                                       std::span<const Anchor> anchors, std::uint32_t topics) {
  const KeywordDensities densities(corpus, tokens, anchors, topics);
  std::vector<SubjectPart> parts;
  for (std::size_t topic = densities.seeded(); topic < topics; ++topic) {
    SubjectPart best{static_cast<Topic>(topic), 0, 0};
    for (std::size_t k = 0; k < densities.seeded(); ++k) {
      if (const double richness = densities.richness(topic, k); richness > best.richness)
        best = {best.topic, static_cast<Topic>(k), richness};
    }
    if (best.richness >= kTuning.search.least_richness) parts.push_back(best);
  }
  std::ranges::stable_sort(parts, std::greater(), &SubjectPart::richness);
  return parts;
}

std::vector<Topic> numbers_after_joining(std::span<const SubjectPart> parts, std::uint32_t topics) {
  std::vector<std::uint32_t> into(topics, topics);
  for (const SubjectPart& part : parts) into[part.topic] = part.seeded;
  std::vector<Topic> numbers;
  numbers.reserve(topics);
  std::uint32_t next = 0;
  for (const std::uint32_t seeded : into)
    numbers.push_back(static_cast<Topic>(seeded < topics ? seeded : next++));
  return numbers;
}

}  // namespace ldatrain::lda
