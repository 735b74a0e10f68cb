#include "lda/model/average.hpp"

#include <algorithm>

#include "corpus/base/parallel.hpp"
#include "lda/model/tally.hpp"

namespace ldatrain::lda {
namespace {

/// The most tokens of one word, or in one document, in the whole team.
std::uint64_t largest_group(const Corpus& corpus) {
  std::vector<std::uint64_t> longest(corpus.team->size());
  std::uint64_t& own = longest[corpus.team->rank()];
  for (std::size_t d = 0; d < corpus.documents(); ++d)
    own = std::max<std::uint64_t>(own, corpus.document(d).size());
  corpus.team->sum(longest);
  return std::max(std::ranges::max(longest), std::ranges::max(corpus::team_word_counts(corpus)));
}

}  // namespace

Average::Average(const Corpus& corpus, std::uint32_t topics, int threads)
    : corpus_(&corpus),
      topics_(topics),
      threads_(threads),
      most_samples_(kMaxGroupTokens / largest_group(corpus)) {
  words_.sums.offsets = std::vector<std::uint64_t>(corpus.vocabulary.size() + 1);
  for (const Range documents : split_evenly(corpus.offsets, std::size_t{8} * threads)) {
    blocks_.push_back(
        {documents, std::vector<std::uint64_t>(documents.end - documents.begin + 1), {}, {}});
  }
}

void Average::add(const State& sample) {
  corpus::parallel_for(1 + blocks_.size(), threads_, [&](std::size_t task, std::size_t) {
    task == 0 ? add_words(sample.word_topic) : add_documents(sample.topics, blocks_[task - 1]);
  });
}

void Average::add_words(const WordTopicCounts& counts) {
  const WordTopicCounts& old = words_.sums;
  const std::uint64_t samples = words_.samples++;
  WordTopicCounts sums;
  sums.offsets = old.offsets;
  sums.topics.resize(old.topics.size() + counts.topics.size());
  sums.counts.resize(sums.topics.size());
  std::uint64_t tokens = 0;
  std::uint64_t gain = 0;  // over the old mean, times `samples`
  for (std::uint64_t w = 0, i = 0, j = 0, n = 0; w < old.words(); sums.offsets[++w] = n) {
    const std::uint64_t old_end = old.offsets[w + 1];
    const std::uint64_t new_end = counts.offsets[w + 1];
    for (; i < old_end || j < new_end; ++n) {
      const std::uint32_t old_topic = i < old_end ? old.topics[i] : kMaxTopics;
      const std::uint32_t new_topic = j < new_end ? counts.topics[j] : kMaxTopics;
      const std::uint32_t sum = old_topic <= new_topic ? old.counts[i++] : 0;
      const std::uint32_t count = new_topic <= old_topic ? counts.counts[j++] : 0;
      sums.topics[n] = static_cast<Topic>(std::min(old_topic, new_topic));
      sums.counts[n] = sum + count;
      tokens += count;
      gain += std::max<std::uint64_t>(samples * count, sum) - sum;
    }
  }
  sums.topics.resize(sums.offsets.back());
  sums.counts.resize(sums.offsets.back());
  words_.sums = std::move(sums);
  if (samples > 0)
    last_change_ =
        static_cast<double>(gain) / static_cast<double>(tokens * samples * (samples + 1));
}

void Average::add_documents(std::span<const Topic> token_topics, Block& block) const {
  Block next{block.documents, {0}, {}, {}};
  next.topics.reserve(block.topics.size() * 5 / 4);
  next.sums.reserve(next.topics.capacity());
  Tally tally(topics_);
  for (std::size_t n = 0; n + 1 < block.offsets.size(); ++n) {
    for (std::uint64_t i = block.offsets[n]; i < block.offsets[n + 1]; ++i)
      tally.add(block.topics[i], block.sums[i]);
    for (const Topic k : of_document(*corpus_, token_topics, block.documents.begin + n))
      tally.add(k);
    tally.drain([&](Topic k, std::uint32_t sum) {
      next.topics.push_back(k);
      next.sums.push_back(sum);
    });
    next.offsets.push_back(next.topics.size());
  }
  block = std::move(next);
}

std::uint64_t Average::amount_count() const {
  std::uint64_t count = 0;
  for (const Block& block : blocks_) count += block.topics.size();
  return count;
}

std::vector<TopicAmount> Average::amounts(std::size_t document) const {
  const Block& block = *std::ranges::upper_bound(
      blocks_, document, {}, [](const Block& other) { return other.documents.end; });
  const std::size_t n = document - block.documents.begin;
  std::vector<TopicAmount> row;
  row.reserve(block.offsets[n + 1] - block.offsets[n]);
  for (std::uint64_t i = block.offsets[n]; i < block.offsets[n + 1]; ++i)
    row.push_back({block.topics[i], static_cast<double>(block.sums[i]) / words_.samples});
  return row;
}

}  // namespace ldatrain::lda
