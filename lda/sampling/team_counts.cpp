#include "lda/sampling/team_counts.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <string>
#include <utility>

#include "lda/base/ranges.hpp"
#include "lda/sampling/team_messages.hpp"

namespace ldatrain::lda {
namespace {

/// Consecutive rows of counts, read where they lie.
struct Rows {
  std::span<const std::uint64_t> offsets;  ///< The first one stands for entry 0.
  std::span<const std::uint32_t> counts;
  std::span<const Topic> topics;

  std::size_t words() const { return offsets.size() - 1; }
  std::uint64_t end_of(std::size_t word) const { return offsets[word + 1] - offsets.front(); }
};

Rows rows_of(const WordTopicCounts& counts, Range words) {
  const std::uint64_t first = counts.offsets[words.begin];
  const std::uint64_t entries = counts.offsets[words.end] - first;
  return {std::span(counts.offsets).subspan(words.begin, words.end - words.begin + 1),
          std::span(counts.counts).subspan(first, entries),
          std::span(counts.topics).subspan(first, entries)};
}

Rows rows_of(const WordTopicCounts& counts) { return rows_of(counts, {0, counts.words()}); }

/// A merge with no branch on the topics, which could not be predicted.
WordTopicCounts added(Rows a, Rows b) {
  WordTopicCounts sum;
  sum.offsets.resize(a.offsets.size());
  sum.topics.resize(a.topics.size() + b.topics.size());
  sum.counts.resize(sum.topics.size());
  std::uint64_t i = 0;
  std::uint64_t j = 0;
  std::uint64_t n = 0;
  for (std::size_t w = 0; w < a.words(); sum.offsets[++w] = n) {
    const std::uint64_t a_end = a.end_of(w);
    const std::uint64_t b_end = b.end_of(w);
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

/// Sends each member its part of `own`, and adds up this member's part from all of them.
WordTopicCounts sum_own_part(const corpus::Team& team, const std::vector<Range>& parts,
                             const WordTopicCounts& own) {
  std::vector<std::string> messages(team.size());
  for (std::size_t r = 0; r < team.size(); ++r) {
    if (r != team.rank()) messages[r] = pack_rows(own, parts[r]);
  }
  messages = team.exchange(std::move(messages));
  std::array<WordTopicCounts, 2> received;
  const auto from = [&](std::size_t r) {
    if (r == team.rank()) return rows_of(own, parts[r]);
    WordTopicCounts& rows = received.at(r % 2);
    rows.clear();
    unpack_rows(messages[r], rows);
    return rows_of(rows);
  };
  // Terms are added in pairs, so that an entry is copied about log(members) times.
  std::vector<WordTopicCounts> terms;
  for (std::size_t r = 0; r + 1 < team.size(); r += 2) terms.push_back(added(from(r), from(r + 1)));
  if (team.size() % 2 == 1) {
    const std::size_t last = team.size() - 1;
    unpack_rows(last == team.rank() ? pack_rows(own, parts[last]) : messages[last],
                terms.emplace_back());
  }
  messages.clear();
  for (std::size_t i = 0; i + 1 < terms.size(); i += 2) {
    terms.push_back(added(rows_of(terms[i]), rows_of(terms[i + 1])));
    terms[i] = {};
    terms[i + 1] = {};
  }
  return std::move(terms.back());
}

}  // namespace

WordShare share_words(const Corpus& corpus, std::span<const Anchor> anchors, int threads) {
  WordShare share{corpus::word_counts(corpus, threads), {}};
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
  const WordTopicCounts part = sum_own_part(team, parts_of(share, team.size()), own);
  const std::vector<std::string> messages = team.gather(pack_rows(part, {0, part.words()}));
  all.clear();
  for (std::size_t r = 0; r < team.size(); ++r)
    r == team.rank() ? all.append(part) : unpack_rows(messages[r], all);
}

std::vector<Move> exchange_moves(const corpus::Team& team,
                                 std::span<const std::span<const Move>> own) {
  const std::vector<std::string> messages = team.gather(pack_moves(own));
  std::vector<Move> moves;
  for (std::size_t r = 0; r < team.size(); ++r) {
    if (r != team.rank()) unpack_moves(messages[r], moves);
  }
  return moves;
}

}  // namespace ldatrain::lda
