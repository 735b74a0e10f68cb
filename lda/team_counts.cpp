#include "lda/team_counts.hpp"

#include <algorithm>
#include <cmath>
#include <cstring>
#include <numeric>
#include <string>
#include <utility>

#include "lda/ranges.hpp"

namespace ldatrain::lda {
namespace {

/// Consecutive rows of counts as a message: 32-bit sizes, then the counts, then the topics.
std::string pack_rows(const WordTopicCounts& counts, Range words) {
  std::vector<std::uint32_t> sizes(words.end - words.begin);
  for (std::size_t w = words.begin; w < words.end; ++w) {
    sizes[w - words.begin] = static_cast<std::uint32_t>(counts.offsets[w + 1] - counts.offsets[w]);
  }
  const std::uint64_t first = counts.offsets[words.begin];
  const std::uint64_t entries = counts.offsets[words.end] - first;
  std::string message;
  message.reserve(24 + (4 * sizes.size()) + (6 * entries));
  corpus::pack(message, sizes);
  corpus::pack(message, std::span(counts.counts).subspan(first, entries));
  corpus::pack(message, std::span(counts.topics).subspan(first, entries));
  return message;
}

template <class T>
void append_array(std::string_view& message, std::vector<T>& values) {
  const std::size_t before = values.size();
  const auto size = corpus::unpack<std::uint64_t>(message);
  values.resize(before + size);
  message.remove_prefix(
      message.copy(reinterpret_cast<char*>(values.data() + before), size * sizeof(T)));
}

void append_rows(std::string_view message, WordTopicCounts& counts) {
  for (const std::uint32_t size : corpus::unpack<std::vector<std::uint32_t>>(message)) {
    counts.offsets.push_back(counts.offsets.back() + size);
  }
  append_array(message, counts.counts);
  append_array(message, counts.topics);
}

/// A merge with no branch on the topics, which could not be predicted.
WordTopicCounts added(const WordTopicCounts& a, const WordTopicCounts& b) {
  WordTopicCounts sum;
  sum.offsets.resize(a.offsets.size());
  sum.topics.resize(a.topics.size() + b.topics.size());
  sum.counts.resize(sum.topics.size());
  std::uint64_t i = 0;
  std::uint64_t j = 0;
  std::uint64_t n = 0;
  for (std::size_t w = 0; w < a.words(); sum.offsets[++w] = n) {
    const std::uint64_t a_end = a.offsets[w + 1];
    const std::uint64_t b_end = b.offsets[w + 1];
    for (; i < a_end && j < b_end; ++n) {
      const Topic topic = std::min(a.topics[i], b.topics[j]);
      const auto in_a = static_cast<std::uint32_t>(a.topics[i] == topic);
      const auto in_b = static_cast<std::uint32_t>(b.topics[j] == topic);
      sum.topics[n] = topic;
      sum.counts[n] = (in_a * a.counts[i]) + (in_b * b.counts[j]);
      i += in_a;
      j += in_b;
    }
    for (; i < a_end; ++i, ++n) {
      sum.topics[n] = a.topics[i];
      sum.counts[n] = a.counts[i];
    }
    for (; j < b_end; ++j, ++n) {
      sum.topics[n] = b.topics[j];
      sum.counts[n] = b.counts[j];
    }
  }
  sum.topics.resize(n);
  sum.counts.resize(n);
  return sum;
}

/// A word's topics grow about as the root of its tokens.
std::vector<Range> parts_of(const WordShare& share, std::size_t members) {
  std::vector<std::uint64_t> work = {0};
  for (const std::uint64_t size : share.sizes) {
    work.push_back(work.back() + 1 +
                   static_cast<std::uint64_t>(std::sqrt(static_cast<double>(size))));
  }
  std::vector<Range> parts = split_by_work(work, (work.back() / members) + 1, 0);
  parts.resize(members, {share.sizes.size(), share.sizes.size()});
  return parts;
}

}  // namespace

WordShare share_words(const Corpus& corpus, std::span<const Anchor> anchors) {
  WordShare share{corpus::word_counts(corpus), {}};
  share.ranks = share.sizes;
  corpus.team->sum(share.sizes);
  corpus.team->sum_before(share.ranks);
  for (const Anchor& anchor : anchors) share.sizes[anchor.word] += anchor.count;
  return share;
}

std::uint64_t tokens_before(const Corpus& corpus) {
  std::uint64_t tokens = corpus.tokens();
  corpus.team->sum_before({&tokens, 1});
  return tokens;
}

void sum_counts(const corpus::Team& team, const WordShare& share, const WordTopicCounts& own,
                WordTopicCounts& all) {
  std::vector<std::string> messages;
  for (const Range part : parts_of(share, team.size())) messages.push_back(pack_rows(own, part));
  std::vector<WordTopicCounts> terms;
  for (std::string& message : team.exchange(std::move(messages))) {
    append_rows(std::exchange(message, {}), terms.emplace_back());
  }
  for (std::size_t i = 0; i + 1 < terms.size(); i += 2) {
    terms.push_back(added(std::exchange(terms[i], {}), std::exchange(terms[i + 1], {})));
  }
  const std::string part = pack_rows(terms.back(), {0, terms.back().words()});
  terms.clear();
  all.clear();
  for (const std::string& message : team.gather(part)) append_rows(message, all);
}

}  // namespace ldatrain::lda
