#include "lda/cpu/two_pass.hpp"

#include <algorithm>
#include <numeric>
#include <utility>

#include "corpus/parallel.hpp"
#include "lda/tally.hpp"

namespace ldatrain::lda::cpu {
namespace {

using corpus::parallel_for;

// Words are cut finely, to balance the threads. Documents are cut coarsely: threads that work on
// nearby documents would write to the same cache lines of the rarer words.
constexpr std::size_t kWordRangesPerThread = 32;
constexpr std::size_t kDocumentRangesPerThread = 4;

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
                                         std::span<const Anchor> anchors)
    : corpus_(corpus),
      topics_(topics),
      seed_(seed),
      threads_(threads),
      anchors_(anchors.begin(), anchors.end()),
      word_sizes_(anchored_sizes(corpus, anchors)),
      word_starts_(padded_starts(word_sizes_)),
      used_words_(word_sizes_.size() - std::ranges::count(word_sizes_, 0)),
      word_ranges_(split_evenly(word_starts_, kWordRangesPerThread * threads)),
      document_ranges_(split_evenly(corpus.offsets, kDocumentRangesPerThread * threads)),
      tokens_(word_starts_.back()),
      positions_(corpus.tokens() + kPrefetchDistance),
      topic_totals_(topics) {
  for (int t = 0; t < threads; ++t) scratch_.emplace_back(topics, method);
  place_tokens(start);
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
  tables_.prepare(target, topic_totals_, used_words_, seed_, iteration, scratch_.front().builder);
  const WordView words{tokens_.data(), word_starts_, word_sizes_};
  parallel_for(word_ranges_.size(), threads_, [&](std::size_t task, std::size_t thread) {
    word_pass(tables_, words, word_ranges_[task], scratch_[thread]);
  });
  const DocumentView<Position> documents{tokens_.data(), positions_.data(), corpus_.offsets};
  parallel_for(document_ranges_.size(), threads_, [&](std::size_t task, std::size_t thread) {
    document_pass(tables_, documents, document_ranges_[task], scratch_[thread]);
  });
  std::ranges::fill(topic_totals_, 0);
  for (Scratch& scratch : scratch_) {
    for (std::size_t k = 0; k < topics_; ++k)
      topic_totals_[k] += std::exchange(scratch.totals[k], 0);
  }
  place_anchors();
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

  WordTopicCounts& all = state.word_topic;
  all.offsets.resize(word_sizes_.size() + 1);
  std::vector<WordTopicCounts> parts(word_ranges_.size());
  parallel_for(word_ranges_.size(), threads_, [&](std::size_t task, std::size_t) {
    Tally tally(topics_);
    WordTopicCounts& part = parts[task];
    for (std::size_t w = word_ranges_[task].begin; w < word_ranges_[task].end; ++w) {
      for (const Token& token : std::span(&tokens_[word_starts_[w]], word_sizes_[w])) {
        tally.add(token.topic);
      }
      tally.sort();
      const std::size_t before = part.topics.size();
      tally.drain([&](Topic topic, std::uint32_t count) {
        part.topics.push_back(topic);
        part.counts.push_back(count);
      });
      all.offsets[w + 1] = part.topics.size() - before;
    }
  });
  std::partial_sum(all.offsets.begin(), all.offsets.end(), all.offsets.begin());
  all.topics.reserve(all.offsets.back());
  all.counts.reserve(all.offsets.back());
  for (const WordTopicCounts& part : parts) {
    all.topics.insert(all.topics.end(), part.topics.begin(), part.topics.end());
    all.counts.insert(all.counts.end(), part.counts.begin(), part.counts.end());
  }
  return state;
}

template class TwoPassSampler<std::uint32_t>;
template class TwoPassSampler<std::uint64_t>;

}  // namespace ldatrain::lda::cpu
