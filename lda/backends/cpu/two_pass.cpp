#include "lda/backends/cpu/two_pass.hpp"

#include <algorithm>
#include <utility>

#include "corpus/base/parallel.hpp"

namespace ldatrain::lda::cpu {
namespace {

using corpus::parallel_for;

constexpr std::size_t kRangesPerThread = 32;

// Threads that work on nearby documents would write to the same cache lines of the rarer words. So
// the first ranges are long, and only the last are short enough for the threads to end together.
std::vector<Range> split_tapering(std::span<const std::uint64_t> offsets, std::size_t threads) {
  const std::vector<Range> pieces = split_evenly(offsets, kRangesPerThread * threads);
  std::vector<Range> ranges;
  for (std::span left = pieces; !left.empty();) {
    const std::size_t taken = std::max<std::size_t>(1, left.size() / (2 * threads));
    ranges.push_back({left.front().begin, left[taken - 1].end});
    left = left.subspan(taken);
  }
  return ranges;
}

std::vector<std::uint64_t> padded_starts(const std::vector<std::uint64_t>& sizes) {
  const std::uint64_t lanes = vector_lanes();
  std::vector<std::uint64_t> starts = {0};
  for (const std::uint64_t size : sizes) {
    starts.push_back(starts.back() + ((size + lanes - 1) / lanes * lanes));
  }
  return starts;
}

}  // namespace

template <class Position>
TwoPassSampler<Position>::TwoPassSampler(const Corpus& corpus, std::uint32_t topics,
                                         std::uint64_t seed, int threads, alias::Method method,
                                         std::span<const Token> start,
                                         std::span<const Anchor> anchors, const WordShare* share)
    : corpus_(corpus),
      topics_(topics),
      seed_(seed),
      threads_(threads),
      anchors_(anchors.begin(), corpus.team->is_leader() ? anchors.end() : anchors.begin()),
      word_sizes_(anchored_sizes(corpus, anchors_)),
      word_starts_(padded_starts(word_sizes_)),
      share_(share != nullptr ? *share : share_words(corpus, anchors)),
      used_words_(share_.sizes.size() - std::ranges::count(share_.sizes, 0)),
      word_ranges_(split_evenly(word_starts_, kRangesPerThread * threads)),
      document_ranges_(split_tapering(corpus.offsets, threads)),
      tokens_(word_starts_.back()),
      positions_(corpus.tokens() + kPrefetchDistance),
      topic_totals_(topics) {
  for (int t = 0; t < threads; ++t) scratch_.emplace_back(topics, method);
  place_tokens(start);
  if (!is_alone()) count_in_team();
}

template <class Position>
void TwoPassSampler<Position>::place_tokens(std::span<const Token> start) {
  std::vector<Position> next(word_starts_.begin(), word_starts_.end());
  for (std::uint64_t i = 0; i < corpus_.tokens(); ++i) positions_[i] = next[corpus_.words[i]]++;

  if (start.empty()) {
    const auto first = [&](std::size_t word) {
      return first_token(seed_, static_cast<WordId>(word), topics_);
    };
    for (std::size_t w = 0; w < word_sizes_.size(); ++w) {
      topic_totals_[first(w).topic] += next[w] - word_starts_[w];
    }
    parallel_for(word_ranges_.size(), threads_, [&](std::size_t task, std::size_t) {
      for (std::size_t w = word_ranges_[task].begin; w < word_ranges_[task].end; ++w) {
        std::fill_n(&tokens_[word_starts_[w]], word_sizes_[w], first(w));
      }
    });
  }
  for (std::uint64_t i = 0; i < start.size(); ++i) {
    tokens_[positions_[i]] = start[i];
    ++topic_totals_[start[i].topic];
  }
  for (const Anchor& anchor : anchors_) {
    anchor_starts_.push_back(next[anchor.word]);
    next[anchor.word] += anchor.count;
  }
  place_anchors();
}

template <class Position>
void TwoPassSampler<Position>::place_anchors() {
  for (std::size_t i = 0; i < anchors_.size(); ++i) {
    std::fill_n(&tokens_[anchor_starts_[i]], anchors_[i].count, settled_token(anchors_[i].topic));
    topic_totals_[anchors_[i].topic] += anchors_[i].count;
  }
}

template <class Position>
void TwoPassSampler<Position>::iterate(std::uint32_t iteration, const Target& target) {
  tables_.prepare(target, topic_totals_, used_words_, seed_, iteration, scratch_.front().builder,
                  threads_);
  if (is_alone()) {
    parallel_for(word_ranges_.size(), threads_, [&](std::size_t task, std::size_t thread) {
      word_pass(tables_, word_view(), word_ranges_[task], scratch_[thread]);
    });
  } else {
    word_pass_in_team();
  }
  const DocumentView<Position> documents{tokens_.data(), positions_.data(), corpus_.offsets,
                                         corpus_.first_document};
  parallel_for(document_ranges_.size(), threads_, [&](std::size_t task, std::size_t thread) {
    document_pass(tables_, documents, document_ranges_[task], scratch_[thread]);
  });
  std::ranges::fill(topic_totals_, 0);
  for (Scratch& scratch : scratch_) {
    for (std::size_t k = 0; k < topics_; ++k)
      topic_totals_[k] += std::exchange(scratch.totals[k], 0);
  }
  place_anchors();
  if (!is_alone()) count_in_team();
}

template <class Position>
WordView TwoPassSampler<Position>::word_view() const {
  return {const_cast<Token*>(tokens_.data()), word_starts_, word_sizes_};
}

template <class Position>
template <class List>
void TwoPassSampler<Position>::list_rows(const List& list, WordTopicCounts& out) const {
  out.clear();
  if (threads_ == 1) {
    list(Range{0, word_sizes_.size()}, scratch_.front(), out);
    return;
  }
  std::vector<WordTopicCounts> parts(word_ranges_.size());
  parallel_for(parts.size(), threads_, [&](std::size_t task, std::size_t thread) {
    WordTopicCounts part;  // not in place, where its neighbours share its cache lines
    list(word_ranges_[task], scratch_[thread], part);
    parts[task] = std::move(part);
  });
  std::size_t entries = 0;
  for (const WordTopicCounts& part : parts) entries += part.topics.size();
  out.topics.reserve(entries);
  out.counts.reserve(entries);
  for (WordTopicCounts& part : parts) out.append(std::exchange(part, {}));
}

template <class Position>
void TwoPassSampler<Position>::count_own(WordTopicCounts& out) const {
  list_rows([&](Range words, Scratch& scratch,
                WordTopicCounts& rows) { count_words(word_view(), words, scratch, rows); },
            out);
}

template <class Position>
void TwoPassSampler<Position>::word_pass_in_team() {
  const TeamView team{team_counts_, share_.ranks};
  list_rows(
      [&](Range words, Scratch& scratch, WordTopicCounts& rows) {
        accept_by_word(tables_, word_view(), words, team, scratch, rows);
      },
      own_counts_);
  sum_counts(*corpus_.team, share_, own_counts_, team_counts_);
  parallel_for(word_ranges_.size(), threads_, [&](std::size_t task, std::size_t thread) {
    propose_by_word(tables_, word_view(), word_ranges_[task], team, scratch_[thread]);
  });
}

template <class Position>
void TwoPassSampler<Position>::count_in_team() {
  count_own(own_counts_);
  sum_counts(*corpus_.team, share_, own_counts_, team_counts_);
  topic_totals_ = team_counts_.topic_totals(topics_);
}

template <class Position>
void TwoPassSampler<Position>::read_tokens(const TokenSink& sink) const {
  emit_tokens(corpus_.tokens(), [&](std::uint64_t i) { return tokens_[positions_[i]]; }, sink);
}

template <class Position>
State TwoPassSampler<Position>::state() const {
  State state;
  state.topics.resize(corpus_.tokens());
  parallel_for(document_ranges_.size(), threads_, [&](std::size_t task, std::size_t) {
    const std::uint64_t end = corpus_.offsets[document_ranges_[task].end];
    for (std::uint64_t i = corpus_.offsets[document_ranges_[task].begin]; i < end; ++i) {
      state.topics[i] = tokens_[positions_[i]].topic;
    }
  });
  if (is_alone()) {
    count_own(state.word_topic);
  } else {
    state.word_topic = team_counts_;
  }
  return state;
}

template class TwoPassSampler<std::uint32_t>;
template class TwoPassSampler<std::uint64_t>;

}  // namespace ldatrain::lda::cpu
