#include "lda/cpu/passes.hpp"

#include <algorithm>
#include <array>
#include <bit>
#include <utility>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "lda/cpu/passes.cpp"
#include <hwy/foreach_target.h>

#include "alias/cpu/draw-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace ldatrain::lda::cpu::HWY_NAMESPACE {
namespace {

using namespace alias::cpu::HWY_NAMESPACE;  // NOLINT(google-build-using-namespace)

constexpr U32 kU32;
constexpr I32 kI32;
constexpr F32 kF32;

HWY_INLINE std::uint32_t lanes() { return static_cast<std::uint32_t>(hn::Lanes(kU32)); }

template <class T>
void ensure_size(std::vector<T>& buffer, std::size_t size) {
  if (buffer.size() < size) buffer.resize(size + (size / 4));
}

/// table[topics], where `topic_of(lane)` reads the same topics from memory.
template <class TopicOf>
HWY_INLINE Floats look_up(const float* table, Words topics, const TopicOf& topic_of) {
  if constexpr (kGathersAreFast) return hn::GatherIndex(kF32, table, hn::BitCast(kI32, topics));
  return load_each(kF32, table, topic_of);
}

HWY_INLINE Words load_topics(const Topic* from) {
  return hn::PromoteTo(kU32, hn::LoadU(hn::Rebind<Topic, U32>(), from));
}

HWY_INLINE void store_tokens(Words topic, Words first, Words second, Words third, Token* to) {
  hn::StoreInterleaved2(hn::Or(topic, hn::ShiftLeft<16>(first)),
                        hn::Or(second, hn::ShiftLeft<16>(third)), kU32,
                        reinterpret_cast<std::uint32_t*>(to));
}

HWY_INLINE Floats as_floats(Words counts) { return hn::ConvertTo(kF32, hn::BitCast(kI32, counts)); }

/// Runs each token's Metropolis-Hastings steps against the frozen weights, into `chosen`. The first
/// token is number `rank` of its group.
HWY_INLINE void accept(const Token* tokens, std::uint32_t size, GroupStreams streams,
                       Scratch& scratch, std::uint32_t rank = 0) {
  static_assert(kProposals == 3);
  const float* weights = scratch.weights.data();
  const float* own_weights = scratch.own_weights.data();
  std::uint32_t* chosen = scratch.chosen.data();
  const std::array random = {streams.accept(0), streams.accept(1), streams.accept(2)};
  const Words low_half = hn::Set(kU32, 0xffff);
  for (std::uint32_t i = 0; i < size; i += lanes()) {
    Words front;
    Words back;
    hn::LoadInterleaved2(kU32, reinterpret_cast<const std::uint32_t*>(tokens + i), front, back);
    const Words own = hn::And(front, low_half);
    const Token* batch = tokens + i;
    const Floats own_weight =
        look_up(own_weights, own, [batch](std::size_t t) { return batch[t].topic; });
    Words topic = own;
    Floats weight = own_weight;
    const auto step = [&](Words proposal, std::size_t j) HWY_ATTR {
      const auto proposal_of = [batch, j](std::size_t t) { return batch[t].proposals[j]; };
      const Floats offered = hn::IfThenElse(hn::RebindMask(kF32, hn::Eq(proposal, own)), own_weight,
                                            look_up(weights, proposal, proposal_of));
      const auto moves =
          hn::Lt(hn::Mul(unit_floats(random_bits(random[j], rank + i)), weight), offered);
      topic = hn::IfThenElse(hn::RebindMask(kU32, moves), proposal, topic);
      weight = hn::IfThenElse(moves, offered, weight);
    };
    step(hn::ShiftRight<16>(front), 0);
    step(hn::And(back, low_half), 1);
    step(hn::ShiftRight<16>(back), 2);
    hn::StoreU(topic, kU32, chosen + i);
  }
}

/// Counts topics, and lists the distinct ones in `seen`. Returns their number.
template <class TopicAt>
HWY_INLINE std::uint32_t count_sparse(std::uint32_t size, const TopicAt& topic_at,
                                      Scratch& scratch) {
  std::uint32_t* counts = scratch.counts.data();
  std::uint32_t* seen = scratch.seen.data();
  std::size_t distinct = 0;
  for (std::size_t i = 0; i < size; ++i) {
    const std::uint32_t topic = topic_at(i);
    const std::uint32_t count = counts[topic];
    counts[topic] = count + 1;
    seen[distinct] = topic;
    distinct += count == 0 ? 1 : 0;
  }
  return static_cast<std::uint32_t>(distinct);
}

/// Counts topics in four arrays, `stride` apart, so that a run of one topic does not wait on its
/// own stores. take_counts() adds them up.
template <class TopicAt>
HWY_INLINE void count_dense(std::uint32_t size, const TopicAt& topic_at, std::uint32_t* counts,
                            std::size_t stride) {
  std::size_t i = 0;
  for (; i + 4 <= size; i += 4) {
    const std::array<std::size_t, 4> topics = {topic_at(i), topic_at(i + 1), topic_at(i + 2),
                                               topic_at(i + 3)};
    for (std::size_t j = 0; j < 4; ++j) ++counts[(j * stride) + topics[j]];
  }
  for (; i < size; ++i) ++counts[topic_at(i)];
}

HWY_INLINE Words take_counts(std::uint32_t* counts, std::size_t stride) {
  Words sum = hn::Zero(kU32);
  for (std::size_t j = 0; j < 4; ++j) {
    sum = hn::Add(sum, hn::LoadU(kU32, counts + (j * stride)));
    hn::StoreU(hn::Zero(kU32), kU32, counts + (j * stride));
  }
  return sum;
}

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

/// F(k) for a document.
class DocumentWeights {
 public:
  explicit DocumentWeights(const PassTables& tables) : alpha_(tables.alpha.data()) {}

  float unused(std::size_t k) const { return alpha_[k]; }
  float of(std::size_t k, std::uint32_t count) const { return as_float(count) + alpha_[k]; }
  Floats of(std::size_t k, Words counts) const {
    return hn::Add(as_floats(counts), hn::LoadU(kF32, alpha_ + k));
  }

 private:
  const float* alpha_;
};

/// A group that is large beside K works on whole arrays, and a small one on its own topics.
HWY_INLINE bool is_dense(std::uint32_t size, std::size_t stride) {
  return std::size_t{size} * 2 >= stride;
}

/// Counts one word's or document's topics and accepts its proposals, group after group.
template <class Weights>
class Acceptor {
 public:
  Acceptor(const PassTables& tables, Scratch& scratch)
      : formula_(tables), stride_(tables.alpha.size()), scratch_(scratch) {}

  void operator()(const Token* tokens, std::uint32_t size, GroupStreams streams) {
    const auto topic_at = [tokens](std::size_t i) { return tokens[i].topic; };
    std::uint32_t* counts = scratch_.counts.data();
    const Weights formula = formula_;  // a copy, which the stores below cannot touch
    float* weights = scratch_.weights.data();
    float* own_weights = scratch_.own_weights.data();
    if (is_dense(size, stride_)) {
      count_dense(size, topic_at, counts, stride_);
      for (std::size_t k = 0; k < stride_; k += lanes()) {
        const Words count = take_counts(counts + k, stride_);
        hn::StoreU(formula.of(k, count), kF32, weights + k);
        hn::StoreU(formula.of(k, hn::Sub(count, hn::Set(kU32, 1))), kF32, own_weights + k);
      }
      at_rest_ = false;
      accept(tokens, size, streams, scratch_);
      return;
    }

    come_to_rest();
    const std::span seen(scratch_.seen.data(), count_sparse(size, topic_at, scratch_));
    for (const std::uint32_t k : seen) {
      const std::uint32_t count = std::exchange(counts[k], 0);
      weights[k] = formula.of(k, count);
      own_weights[k] = formula.of(k, count - 1);
    }
    accept(tokens, size, streams, scratch_);
    for (const std::uint32_t k : seen) weights[k] = formula.unused(k);
  }

  /// For a part of a group, from its token `rank` on, given the counts of the whole.
  void operator()(const Token* tokens, std::uint32_t size, GroupStreams streams, std::uint32_t rank,
                  CountRow row) {
    const Weights formula = formula_;
    float* weights = scratch_.weights.data();
    float* own_weights = scratch_.own_weights.data();
    come_to_rest();
    for (std::size_t i = 0; i < row.topics.size(); ++i) {
      const Topic k = row.topics[i];
      weights[k] = formula.of(k, row.counts[i]);
      own_weights[k] = formula.of(k, row.counts[i] - 1);
    }
    accept(tokens, size, streams, scratch_, rank);
    if (row.topics.size() * lanes() > stride_) {
      at_rest_ = false;
    } else {
      for (const Topic k : row.topics) weights[k] = formula.unused(k);
    }
  }

 private:
  void come_to_rest() {
    const Weights formula = formula_;
    float* weights = scratch_.weights.data();
    for (std::size_t k = 0; !at_rest_ && k < stride_; k += lanes()) {
      hn::StoreU(formula.of(k, hn::Zero(kU32)), kF32, weights + k);
    }
    at_rest_ = true;
  }

  Weights formula_;
  std::size_t stride_;
  Scratch& scratch_;
  bool at_rest_ = false;  ///< Whether `weights` holds F(k) for counts of zero.
};

/// Sorts the first `size` topics of `seen` into `labels`.
HWY_INLINE void sort_seen(std::uint32_t size, Scratch& scratch) {
  const std::uint32_t* seen = scratch.seen.data();
  std::uint32_t* labels = scratch.labels.data();
  // Many topics are quicker to mark in a bitmap, and to read off in order.
  const std::size_t bitmap_steps = scratch.marks.size() + (2 * std::size_t{size});
  if (std::size_t{size} * size > bitmap_steps * 2 * lanes()) {
    std::uint64_t* marks = scratch.marks.data();
    for (std::size_t i = 0; i < size; ++i)
      marks[seen[i] / 64] |= std::uint64_t{1} << (seen[i] % 64);
    const std::uint32_t* const end = labels + size;
    for (std::uint32_t base = 0; labels < end; base += 64) {
      std::uint64_t bits = std::exchange(*marks++, 0);
      std::uint32_t* const next = labels + std::popcount(bits);
      // Four at a time, needed or not, leaves few branches to mispredict.
      do {
        for (std::size_t j = 0; j < 4; ++j, bits &= bits - 1)
          *labels++ = base + std::countr_zero(bits);
      } while (bits != 0);
      labels = next;
    }
    return;
  }
  // A topic's place is the number of smaller ones: quadratic, but with no branch to mispredict.
  for (std::uint32_t i = 0; i < size; i += lanes()) {
    const auto mine = hn::BitCast(kI32, hn::LoadU(kU32, seen + i));
    auto places = hn::Zero(kI32);
    for (std::uint32_t j = 0; j < size; ++j) {
      const auto other = hn::Set(kI32, static_cast<std::int32_t>(seen[j]));
      places = hn::Sub(places, hn::VecFromMask(kI32, hn::Lt(other, mine)));
    }
    std::array<std::int32_t, kMaxLanes> place;  // NOLINT: the store fills it
    hn::StoreU(places, kI32, place.data());
    for (std::uint32_t j = 0; j < std::min(lanes(), size - i); ++j) labels[place[j]] = seen[i + j];
  }
}

/// Counts a word's topics into `counts`, lists them in `labels` in rising order, and returns how
/// many they are.
template <class TopicAt>
HWY_INLINE std::uint32_t list_topics(std::uint32_t size, const TopicAt& topic_at,
                                     Scratch& scratch) {
  const std::size_t stride = scratch.stride;
  if (!is_dense(size, stride)) {
    const std::uint32_t distinct = count_sparse(size, topic_at, scratch);
    sort_seen(distinct, scratch);
    return distinct;
  }
  std::uint32_t* counts = scratch.counts.data();
  std::uint32_t* labels = scratch.labels.data();
  count_dense(size, topic_at, counts, stride);
  for (std::size_t k = 0; k < stride; k += lanes()) {
    hn::StoreU(take_counts(counts + k, stride), kU32, counts + k);
  }
  std::size_t distinct = 0;
  for (std::uint32_t k = 0; k < stride; ++k) {
    labels[distinct] = k;
    distinct += counts[k] != 0 ? 1 : 0;
  }
  return static_cast<std::uint32_t>(distinct);
}

/// Appends a word's counts to `out` as a row.
template <class TopicAt>
HWY_INLINE void append_row(std::uint32_t size, const TopicAt& topic_at, Scratch& scratch,
                           WordTopicCounts& out) {
  const std::uint32_t distinct = size == 0 ? 0 : list_topics(size, topic_at, scratch);
  const std::size_t start = out.topics.size();
  out.topics.resize(start + distinct);
  out.counts.resize(start + distinct);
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

/// Builds a word's table: n_wk r(k) for its `distinct` labels, whose counts are `count_of(i)`, and
/// then the smoothing mass. Returns the number of rows.
template <class CountOf>
HWY_INLINE std::uint32_t build_table(const PassTables& tables, std::uint32_t distinct,
                                     const CountOf& count_of, Scratch& scratch) {
  const WordWeights formula(tables);
  std::uint32_t* labels = scratch.labels.data();
  float* masses = scratch.masses.data();
  for (std::size_t i = 0; i < distinct; ++i) masses[i] = formula.mass(labels[i], count_of(i));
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
  for (std::uint32_t i = 0; i < tokens.size(); i += lanes()) {
    const auto draw = [&](std::size_t j) HWY_ATTR {
      const Words label = draw_labels(table, rows, random_bits(random[j], rank + i));
      return hn::IfThenElse(hn::Eq(label, hn::Set(kU32, kSmoothingLabel)),
                            load_topics(pool.at(start[j] + rank + i)), label);
    };
    store_tokens(topics_at(i), draw(0), draw(1), draw(2), &tokens[i]);
  }
}

HWY_INLINE void propose_from_document(const PassTables& tables, GroupStreams streams,
                                      Scratch& scratch, std::uint32_t size) {
  // The topics go round a ring, so a vector of rotated tokens is one load.
  std::uint32_t* chosen = scratch.chosen.data();
  for (std::uint32_t i = 0; i < lanes(); ++i) chosen[size + i] = chosen[i];
  const std::array random = {streams.propose(0), streams.propose(1), streams.propose(2)};
  const std::array start = {streams.pool_start(0), streams.pool_start(1), streams.pool_start(2)};
  const std::array turn = {streams.rotation(0, size), streams.rotation(1, size),
                           streams.rotation(2, size)};
  const Words threshold = hn::Set(kU32, own_topic_threshold(size, tables.alpha_sum));
  const PoolView pool = tables.alpha_pool.view();
  Token* tokens = scratch.gathered.data();
  for (std::uint32_t i = 0; i < size; i += lanes()) {
    const auto draw = [&](std::size_t j) HWY_ATTR {
      const std::uint32_t other = std::min(i + turn[j], i + turn[j] - size);  // mod size
      return hn::IfThenElse(hn::Lt(random_bits(random[j], i), threshold),
                            hn::LoadU(kU32, chosen + other), load_topics(pool.at(start[j] + i)));
    };
    store_tokens(hn::LoadU(kU32, chosen + i), draw(0), draw(1), draw(2), tokens + i);
  }
}

template <class Position>
void pass_documents(const PassTables& tables, DocumentView<Position> view, Range documents,
                    Scratch& scratch) {
  Acceptor<DocumentWeights> acceptor(tables, scratch);
  std::uint64_t* totals = scratch.totals.data();
  for (std::size_t d = documents.begin; d < documents.end; ++d) {
    const auto size = static_cast<std::uint32_t>(view.offsets[d + 1] - view.offsets[d]);
    if (size == 0) continue;
    ensure_size(scratch.chosen, size + kMaxLanes);
    ensure_size(scratch.gathered, size + kMaxLanes);
    const Position* positions = view.positions + view.offsets[d];
    Token* gathered = scratch.gathered.data();
    for (std::size_t i = 0; i < size; ++i) {
      __builtin_prefetch(view.tokens + positions[i + kPrefetchDistance], 1);
      gathered[i] = view.tokens[positions[i]];
    }
    const GroupStreams streams{tables.document_stream.fork(view.first_document + d)};
    acceptor(gathered, size, streams);
    propose_from_document(tables, streams, scratch, size);
    for (std::size_t i = 0; i < size; ++i) {
      const Token token = gathered[i];
      view.tokens[positions[i]] = token;
      ++totals[token.topic];
    }
  }
}

std::size_t lane_count() { return lanes(); }

void pass_words(const PassTables& tables, WordView view, Range words, Scratch& scratch) {
  Acceptor<WordWeights> acceptor(tables, scratch);
  for (std::size_t w = words.begin; w < words.end; ++w) {
    const auto size = static_cast<std::uint32_t>(view.sizes[w]);
    if (size == 0) continue;
    ensure_size(scratch.chosen, size + kMaxLanes);
    Token* tokens = view.tokens + view.starts[w];
    const GroupStreams streams{tables.word_stream.fork(w)};
    acceptor(tokens, size, streams);
    const std::uint32_t* chosen = scratch.chosen.data();
    const std::uint32_t distinct =
        list_topics(size, [chosen](std::size_t i) { return chosen[i]; }, scratch);
    const auto take_count = [counts = scratch.counts.data(), labels = scratch.labels.data()](
                                std::size_t i) { return std::exchange(counts[labels[i]], 0); };
    propose_from_word(tables, build_table(tables, distinct, take_count, scratch), streams, scratch,
                      {tokens, size}, 0,
                      [chosen](std::size_t i) HWY_ATTR { return hn::LoadU(kU32, chosen + i); });
  }
}

void count_each_word(WordView view, Range words, Scratch& scratch, WordTopicCounts& out) {
  for (std::size_t w = words.begin; w < words.end; ++w) {
    const Token* tokens = view.tokens + view.starts[w];
    append_row(
        static_cast<std::uint32_t>(view.sizes[w]),
        [tokens](std::size_t i) { return tokens[i].topic; }, scratch, out);
  }
}

void accept_each_word(const PassTables& tables, WordView view, Range words, TeamView team,
                      Scratch& scratch, WordTopicCounts& out) {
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
}

void propose_each_word(const PassTables& tables, WordView view, Range words, TeamView team,
                       Scratch& scratch) {
  for (std::size_t w = words.begin; w < words.end; ++w) {
    if (view.sizes[w] == 0) continue;
    const CountRow row = team.counts.row(w);
    std::ranges::copy(row.topics, scratch.labels.begin());
    const std::uint32_t rows = build_table(
        tables, static_cast<std::uint32_t>(row.topics.size()),
        [row](std::size_t i) { return row.counts[i]; }, scratch);
    Token* tokens = view.tokens + view.starts[w];
    const auto topics_at = [tokens](std::size_t i) HWY_ATTR {
      Words front;  // with no proposal above the topic
      Words back;
      hn::LoadInterleaved2(kU32, reinterpret_cast<const std::uint32_t*>(tokens + i), front, back);
      return front;
    };
    propose_from_word(tables, rows, {tables.word_stream.fork(w)}, scratch, {tokens, view.sizes[w]},
                      static_cast<std::uint32_t>(team.ranks[w]), topics_at);
  }
}

void pass_documents_32(const PassTables& tables, DocumentView<std::uint32_t> view, Range documents,
                       Scratch& scratch) {
  pass_documents(tables, view, documents, scratch);
}

void pass_documents_64(const PassTables& tables, DocumentView<std::uint64_t> view, Range documents,
                       Scratch& scratch) {
  pass_documents(tables, view, documents, scratch);
}

}  // namespace
}  // namespace ldatrain::lda::cpu::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace ldatrain::lda::cpu {

HWY_EXPORT(lane_count);
HWY_EXPORT(pass_words);
HWY_EXPORT(count_each_word);
HWY_EXPORT(accept_each_word);
HWY_EXPORT(propose_each_word);
HWY_EXPORT(pass_documents_32);
HWY_EXPORT(pass_documents_64);

Scratch::Scratch(std::size_t topics, alias::Method method)
    : stride(alias::divide_up(topics, PassTables::kPadding) * PassTables::kPadding),
      totals(topics),
      builder(method) {
  const std::size_t room = topics + (std::size_t{2} * PassTables::kPadding);
  counts.resize(4 * room);
  weights.resize(room);
  own_weights.resize(room);
  marks.resize(alias::divide_up(topics, 64));
  seen.resize(room);
  labels.resize(room);
  masses.resize(room);
  rows.resize(room);
}

std::size_t vector_lanes() { return HWY_DYNAMIC_DISPATCH(lane_count)(); }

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

void document_pass(const PassTables& tables, DocumentView<std::uint32_t> view, Range documents,
                   Scratch& scratch) {
  HWY_DYNAMIC_DISPATCH(pass_documents_32)(tables, view, documents, scratch);
}

void document_pass(const PassTables& tables, DocumentView<std::uint64_t> view, Range documents,
                   Scratch& scratch) {
  HWY_DYNAMIC_DISPATCH(pass_documents_64)(tables, view, documents, scratch);
}

}  // namespace ldatrain::lda::cpu
#endif
