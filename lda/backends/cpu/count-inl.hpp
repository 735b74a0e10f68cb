// Counts the topics of a word or document. Highway compiles this file once for each instruction
// set.
#if defined(LDATRAIN_LDA_CPU_COUNT_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef LDATRAIN_LDA_CPU_COUNT_INL
#undef LDATRAIN_LDA_CPU_COUNT_INL
#else
#define LDATRAIN_LDA_CPU_COUNT_INL
#endif

#include <algorithm>
#include <array>
#include <bit>
#include <utility>

#include "lda/backends/cpu/vectors-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace ldatrain::lda::cpu::HWY_NAMESPACE {

/// A group that is large beside K works on whole arrays, and a small one on its own topics.
HWY_INLINE bool is_dense(std::uint32_t size, std::size_t stride) {
  return std::size_t{size} * 2 >= stride;
}

/// Adds topics to `counts`, and lists at `seen` those that had none. Returns their number.
/// No count may reach 2^16.
template <class TopicAt>
HWY_INLINE std::uint32_t count_sparse(std::uint32_t size, const TopicAt& topic_at,
                                      std::uint32_t* counts, std::uint32_t* seen) {
  // For a few topics, a vector would spend longer waiting for the stores that it reads.
  if (constexpr std::uint32_t kFew = 16; size <= kFew) {
    std::uint32_t distinct = 0;
    for (std::size_t i = 0; i < size; ++i) {
      const std::uint32_t topic = seen[distinct] = topic_at(i);
      distinct += counts[topic]++ == 0 ? 1 : 0;
    }
    return distinct;
  }
  // Two steps, so that no store has to wait for a count to learn its address. Neighbours often
  // share a topic, so the first takes turns among four quarters.
  const auto note = [&](std::size_t from, std::size_t to) {
    const std::uint32_t topic = topic_at(from);
    seen[to] = topic | (counts[topic]++ << 16);
  };
  const std::size_t quarter = size / 4;
  for (std::size_t i = 0; i < quarter; ++i) {
    for (std::size_t j = 0; j < 4; ++j) note((j * quarter) + i, (4 * i) + j);
  }
  for (std::size_t i = 4 * quarter; i < size; ++i) note(i, i);
  std::size_t distinct = 0;
  for (std::size_t i = 0; i < size; i += lanes()) {
    const Words noted = hn::LoadU(kU32, seen + i);
    const auto is_first = hn::Eq(hn::ShiftRight<16>(noted), hn::Zero(kU32));
    distinct += compress(noted, hn::And(is_first, hn::FirstN(kU32, size - i)), seen + distinct);
  }
  return static_cast<std::uint32_t>(distinct);
}

/// Moves the counts of `tokens` to their `chosen` topics, which is quicker than counting anew: most
/// tokens stay. `seen` has `distinct` topics, and gains the new ones. Returns how many it then has.
HWY_INLINE std::uint32_t count_moves(const Token* tokens, std::uint32_t size,
                                     std::uint32_t distinct, Scratch& scratch) {
  std::uint32_t* counts = scratch.counts.data();
  std::uint32_t* moves = scratch.labels.data();
  const std::uint32_t* chosen = scratch.chosen.data();
  std::size_t moved = 0;
  for (std::size_t i = 0; i < size; i += lanes()) {
    const Words from = topics_of(tokens + i);
    const Words to = hn::LoadU(kU32, chosen + i);
    moved += compress(hn::Or(hn::ShiftLeft<16>(from), to),
                      hn::AndNot(hn::Eq(from, to), hn::FirstN(kU32, size - i)), moves + moved);
  }
  distinct += count_sparse(
      static_cast<std::uint32_t>(moved), [moves](std::size_t i) { return moves[i] & 0xffff; },
      counts, scratch.seen.data() + distinct);
  for (std::size_t i = 0; i < moved; ++i) --counts[moves[i] >> 16];
  return distinct;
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
    const std::uint32_t distinct =
        count_sparse(size, topic_at, scratch.counts.data(), scratch.seen.data());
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

}  // namespace ldatrain::lda::cpu::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
