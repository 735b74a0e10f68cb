#include <algorithm>
#include <array>
#include <utility>

#include "lda/backends/cpu/passes.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "lda/backends/cpu/word_pass.cpp"
#include <hwy/foreach_target.h>

#include "lda/backends/cpu/accept-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace ldatrain::lda::cpu::HWY_NAMESPACE {
namespace {

/// F(k) for a word: of one topic, and of a vector of consecutive ones.
class WordWeights {
 public:
  explicit WordWeights(const PassTables& tables)
      : beta_(tables.beta),
        inverse_mass_(tables.inverse_mass.data()),
        boost_(tables.boost.empty() ? nullptr : tables.boost.data()) {}

  float unused(std::size_t k) const { return beta_ * inverse_mass_[k]; }
  float of(std::size_t k, std::uint32_t count) const {
    return topic_weight(sharpened(count, boost_), beta_, inverse_mass_[k]);
  }
  Floats of(std::size_t k, Words counts) const {
    return hn::Mul(hn::Add(sharpen(counts), hn::Set(kF32, beta_)),
                   hn::LoadU(kF32, inverse_mass_ + k));
  }
  /// The weight without beta's part.
  float mass(std::size_t k, std::uint32_t count) const {
    return sharpened(count, boost_) * inverse_mass_[k];
  }

 private:
  Floats sharpen(Words counts) const {
    if (boost_ == nullptr) return as_floats(counts);
    const auto places = hn::BitCast(kI32, hn::Min(counts, hn::Set(kU32, kLastBoost)));
    return hn::Mul(as_floats(counts), hn::GatherIndex(kF32, boost_, places));
  }

  float beta_;
  const float* inverse_mass_;
  const float* boost_;
};

/// Appends a word's counts to `out` as a row, and leaves room for more, which trim() takes off.
template <class TopicAt>
HWY_INLINE void append_row(std::uint32_t size, const TopicAt& topic_at, Scratch& scratch,
                           WordTopicCounts& out) {
  const std::uint32_t distinct = size == 0 ? 0 : list_topics(size, topic_at, scratch);
  const std::size_t start = out.offsets.back();
  if (out.topics.size() < start + distinct) {
    constexpr std::size_t kRoom = 1024;
    out.topics.resize(start + distinct + kRoom);
    out.counts.resize(out.topics.size());
  }
  out.offsets.push_back(start + distinct);
  const std::uint32_t* labels = scratch.labels.data();
  std::uint32_t* counts = scratch.counts.data();
  Topic* out_topics = out.topics.data() + start;
  std::uint32_t* out_counts = out.counts.data() + start;
  for (std::size_t i = 0; i < distinct; ++i) {
    out_topics[i] = static_cast<Topic>(labels[i]);
    out_counts[i] = std::exchange(counts[labels[i]], 0);
  }
}

void trim(WordTopicCounts& rows) {
  rows.topics.resize(rows.offsets.back());
  rows.counts.resize(rows.offsets.back());
}

/// Builds a word's table: n_wk r(k) for those of its `listed` labels whose `count_of(i)` is not
/// zero, and then the smoothing mass. Returns the number of rows.
template <class CountOf>
HWY_INLINE std::uint32_t build_table(const PassTables& tables, std::uint32_t listed,
                                     const CountOf& count_of, Scratch& scratch) {
  const WordWeights formula(tables);
  std::uint32_t* labels = scratch.labels.data();
  float* masses = scratch.masses.data();
  std::uint32_t distinct = 0;
  for (std::size_t i = 0; i < listed; ++i) {
    const std::uint32_t label = labels[i];
    const std::uint32_t count = count_of(i);
    labels[distinct] = label;
    masses[distinct] = formula.mass(label, count);
    distinct += count != 0 ? 1 : 0;
  }
  labels[distinct] = kSmoothingLabel;
  masses[distinct] = tables.smoothing_mass;
  const std::uint32_t rows = distinct + 1;
  scratch.builder.build(std::span<const float>(masses, rows), std::span(scratch.rows).first(rows));
  alias::attach_labels(scratch.rows.data(), labels, rows);
  return rows;
}

/// `topics_at(i)` is a vector of the tokens' topics. The first token is number `rank` of its word.
template <class TopicsAt>
HWY_INLINE void propose_from_word(const PassTables& tables, std::uint32_t rows,
                                  GroupStreams streams, const Scratch& scratch,
                                  std::span<Token> tokens, std::uint32_t rank,
                                  const TopicsAt& topics_at) {
  const std::array random = {streams.propose(0), streams.propose(1), streams.propose(2)};
  const std::array start = {streams.pool_start(0), streams.pool_start(1), streams.pool_start(2)};
  const alias::Row* table = scratch.rows.data();
  const PoolView pool = tables.smoothing_pool.view();
  // The memory bus is idle during the draws, so they prefetch the next words' tokens.
  const Token* coming = tokens.data() + std::max<std::size_t>(tokens.size(), 256);
  for (std::uint32_t i = 0; i < tokens.size(); i += lanes()) {
    __builtin_prefetch(coming + i, 1, 2);
    const auto draw = [&](std::size_t j) HWY_ATTR {
      const Words label = draw_labels(table, rows, random_bits(random[j], rank + i));
      return hn::IfThenElse(hn::Eq(label, hn::Set(kU32, kSmoothingLabel)),
                            load_topics(pool.at(start[j] + rank + i)), label);
    };
    store_tokens(topics_at(i), draw(0), draw(1), draw(2), &tokens[i]);
  }
}

HWY_FLATTEN void pass_words(const PassTables& tables, WordView view, Range words,
                            Scratch& scratch) {
  Acceptor<WordWeights> acceptor(tables, scratch);
  for (std::size_t w = words.begin; w < words.end; ++w) {
    const auto size = static_cast<std::uint32_t>(view.sizes[w]);
    if (size == 0) continue;
    ensure_size(scratch.chosen, size + kMaxLanes);
    Token* tokens = view.tokens + view.starts[w];
    const GroupStreams streams{tables.word_stream.fork(w)};
    const std::uint32_t distinct = acceptor.accept_and_list(tokens, size, streams);
    const std::uint32_t* chosen = scratch.chosen.data();
    const auto take_count = [counts = scratch.counts.data(), labels = scratch.labels.data()](
                                std::size_t i) { return std::exchange(counts[labels[i]], 0); };
    propose_from_word(tables, build_table(tables, distinct, take_count, scratch), streams, scratch,
                      {tokens, size}, 0,
                      [chosen](std::size_t i) HWY_ATTR { return hn::LoadU(kU32, chosen + i); });
  }
}

HWY_FLATTEN void count_each_word(WordView view, Range words, Scratch& scratch,
                                 WordTopicCounts& out) {
  for (std::size_t w = words.begin; w < words.end; ++w) {
    const Token* tokens = view.tokens + view.starts[w];
    append_row(
        static_cast<std::uint32_t>(view.sizes[w]),
        [tokens](std::size_t i) { return tokens[i].topic; }, scratch, out);
  }
  trim(out);
}

HWY_FLATTEN void accept_each_word(const PassTables& tables, WordView view, Range words,
                                  TeamView team, Scratch& scratch, WordTopicCounts& out) {
  Acceptor<WordWeights> acceptor(tables, scratch);
  for (std::size_t w = words.begin; w < words.end; ++w) {
    const auto size = static_cast<std::uint32_t>(view.sizes[w]);
    ensure_size(scratch.chosen, size + kMaxLanes);
    Token* tokens = view.tokens + view.starts[w];
    if (size > 0) {
      acceptor(tokens, size, {tables.word_stream.fork(w)},
               static_cast<std::uint32_t>(team.ranks[w]), team.counts.row(w));
    }
    const std::uint32_t* chosen = scratch.chosen.data();
    for (std::uint32_t i = 0; i < size; i += lanes()) {
      store_tokens(hn::LoadU(kU32, chosen + i), hn::Zero(kU32), hn::Zero(kU32), hn::Zero(kU32),
                   tokens + i);
    }
    append_row(size, [chosen](std::size_t i) { return chosen[i]; }, scratch, out);
  }
  trim(out);
}

HWY_FLATTEN void propose_each_word(const PassTables& tables, WordView view, Range words,
                                   TeamView team, Scratch& scratch) {
  for (std::size_t w = words.begin; w < words.end; ++w) {
    if (view.sizes[w] == 0) continue;
    const CountRow row = team.counts.row(w);
    std::ranges::copy(row.topics, scratch.labels.begin());
    const std::uint32_t rows = build_table(
        tables, static_cast<std::uint32_t>(row.topics.size()),
        [row](std::size_t i) { return row.counts[i]; }, scratch);
    Token* tokens = view.tokens + view.starts[w];
    const auto topics_at = [tokens](std::size_t i) HWY_ATTR { return topics_of(tokens + i); };
    propose_from_word(tables, rows, {tables.word_stream.fork(w)}, scratch, {tokens, view.sizes[w]},
                      static_cast<std::uint32_t>(team.ranks[w]), topics_at);
  }
}

}  // namespace
}  // namespace ldatrain::lda::cpu::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace ldatrain::lda::cpu {

HWY_EXPORT(pass_words);
HWY_EXPORT(count_each_word);
HWY_EXPORT(accept_each_word);
HWY_EXPORT(propose_each_word);

void word_pass(const PassTables& tables, WordView view, Range words, Scratch& scratch) {
  HWY_DYNAMIC_DISPATCH(pass_words)(tables, view, words, scratch);
}

void count_words(WordView view, Range words, Scratch& scratch, WordTopicCounts& out) {
  HWY_DYNAMIC_DISPATCH(count_each_word)(view, words, scratch, out);
}

void accept_by_word(const PassTables& tables, WordView view, Range words, TeamView team,
                    Scratch& scratch, WordTopicCounts& out) {
  HWY_DYNAMIC_DISPATCH(accept_each_word)(tables, view, words, team, scratch, out);
}

void propose_by_word(const PassTables& tables, WordView view, Range words, TeamView team,
                     Scratch& scratch) {
  HWY_DYNAMIC_DISPATCH(propose_each_word)(tables, view, words, team, scratch);
}

}  // namespace ldatrain::lda::cpu
#endif
