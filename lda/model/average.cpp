#include "lda/model/average.hpp"

#include <algorithm>
#include <atomic>
#include <utility>

#include "corpus/base/memory.hpp"
#include "corpus/base/parallel.hpp"
#include "lda/model/count_rows.hpp"
#include "lda/model/tally.hpp"

namespace ldatrain::lda {
namespace {

/// The sums grow with each sample. With small blocks, each can reuse what those before it have
/// freed.
std::vector<Range> blocks_of(std::span<const std::uint64_t> offsets, int threads) {
  constexpr std::size_t kLeastPerThread = 8;
  constexpr std::uint64_t kMostEntries = 1 << 14;
  return split_evenly(offsets, std::max(kLeastPerThread * threads, offsets.back() / kMostEntries));
}

/// The most tokens of one word, or in one document, in the whole team.
std::uint64_t largest_group(const Corpus& corpus, int threads) {
  std::vector<std::uint64_t> longest(corpus.team->size());
  std::uint64_t& own = longest[corpus.team->rank()];
  for (std::size_t d = 0; d < corpus.documents(); ++d)
    own = std::max<std::uint64_t>(own, corpus.document(d).size());
  corpus.team->sum(longest);
  return std::max(std::ranges::max(longest),
                  std::ranges::max(corpus::team_word_counts(corpus, threads)));
}

/// Appends the sums of `old` and `counts` for these words to `sums`, and returns their excess.
std::uint64_t append_sums(const MeanCounts& old, const WordTopicCounts& counts, Range words,
                          WordTopicCounts& sums) {
  std::uint64_t i = old.sums.offsets[words.begin];
  std::uint64_t j = counts.offsets[words.begin];
  std::uint64_t n = sums.offsets.back();
  sums.topics.resize(n + (old.sums.offsets[words.end] - i) + (counts.offsets[words.end] - j));
  sums.counts.resize(sums.topics.size());
  std::uint64_t excess = 0;
  for (std::size_t w = words.begin; w < words.end; ++w) {
    const std::uint64_t old_end = old.sums.offsets[w + 1];
    const std::uint64_t new_end = counts.offsets[w + 1];
    for (; i < old_end || j < new_end; ++n) {
      const std::uint32_t old_topic = i < old_end ? old.sums.topics[i] : kMaxTopics;
      const std::uint32_t new_topic = j < new_end ? counts.topics[j] : kMaxTopics;
      const std::uint32_t sum = old_topic <= new_topic ? old.sums.counts[i++] : 0;
      const std::uint32_t count = new_topic <= old_topic ? counts.counts[j++] : 0;
      sums.topics[n] = static_cast<Topic>(std::min(old_topic, new_topic));
      sums.counts[n] = sum + count;
      excess += excess_over_mean(count, sum, old.samples);
    }
    sums.offsets.push_back(n);
  }
  sums.topics.resize(n);
  sums.counts.resize(n);
  return excess;
}

}  // namespace

Average::Average(const Corpus& corpus, std::uint32_t topics, int threads)
    : corpus_(&corpus),
      topics_(topics),
      threads_(threads),
      tokens_(corpus.team->total(corpus.tokens())),
      most_samples_(kMaxGroupTokens / largest_group(corpus, threads)) {
  words_.sums.offsets = std::vector<std::uint64_t>(corpus.vocabulary.size() + 1);
  for (const Range documents : blocks_of(corpus.offsets, threads)) {
    blocks_.push_back(
        {documents, {std::vector<std::uint64_t>(documents.end - documents.begin + 1), {}, {}}});
  }
}

void Average::add(std::span<const Topic> token_topics, const WordTopicCounts& word_topic) {
  std::vector<WordTopicCounts> room(threads_);
  corpus::parallel_for(blocks_.size(), threads_, [&](std::size_t task, std::size_t thread) {
    WordTopicCounts sums = std::move(room[thread]);  // away from its neighbours' cache lines
    add_documents(token_topics, blocks_[task], sums);
    blocks_[task].sums = {};
    blocks_[task].sums = sums;
    room[thread] = std::move(sums);
  });
  count_sample(add_words(word_topic));
}

void Average::count_sample(std::uint64_t excess) {
  const std::uint64_t before = words_.samples++;
  if (before > 0)
    last_change_ =
        static_cast<double>(excess) / static_cast<double>(tokens_ * before * (before + 1));
}

void Average::set_sums(WordTopicCounts words, std::vector<WordTopicCounts> documents) {
  words_.sums = std::move(words);
  blocks_.clear();
  for (WordTopicCounts& rows : documents) {
    const std::size_t first = blocks_.empty() ? 0 : blocks_.back().documents.end;
    blocks_.push_back({{first, first + rows.words()}, std::move(rows)});
  }
}

std::uint64_t Average::add_words(const WordTopicCounts& counts) {
  std::atomic<std::uint64_t> excess = 0;
  const std::vector<Range> ranges = blocks_of(counts.offsets, threads_);
  std::vector<WordTopicCounts> parts(ranges.size());
  corpus::parallel_for(ranges.size(), threads_, [&](std::size_t task, std::size_t) {
    WordTopicCounts part;
    excess += append_sums(words_, counts, ranges[task], part);
    parts[task] = part;  // a copy has no spare room
  });
  words_.sums = {};
  join_rows(parts, threads_, words_.sums);
  return excess;
}

void Average::add_documents(std::span<const Topic> token_topics, const Block& block,
                            WordTopicCounts& next) const {
  const WordTopicCounts& old = block.sums;
  next.clear();
  Tally tally(topics_);
  for (std::size_t n = 0; n < old.words(); ++n) {
    for (std::uint64_t i = old.offsets[n]; i < old.offsets[n + 1]; ++i)
      tally.add(old.topics[i], old.counts[i]);
    for (const Topic k : of_document(*corpus_, token_topics, block.documents.begin + n))
      tally.add(k);
    tally.append_unsorted_row(next);
  }
}

void Average::forget_before(std::size_t document) {
  const std::size_t freed =
      std::erase_if(blocks_, [&](const Block& block) { return block.documents.end <= document; });
  if (freed > 0) corpus::release_freed_memory();
}

std::uint64_t Average::amount_count() const {
  std::uint64_t count = 0;
  for (const Block& block : blocks_) count += block.sums.topics.size();
  return count;
}

std::vector<TopicAmount> Average::amounts(std::size_t document) const {
  const Block& block = *std::ranges::upper_bound(
      blocks_, document, {}, [](const Block& other) { return other.documents.end; });
  const CountRow sums = block.sums.row(document - block.documents.begin);
  std::vector<TopicAmount> row(sums.topics.size());
  for (std::size_t i = 0; i < row.size(); ++i)
    row[i] = {sums.topics[i], static_cast<double>(sums.counts[i]) / words_.samples};
  std::ranges::sort(row, {}, &TopicAmount::topic);
  return row;
}

}  // namespace ldatrain::lda
