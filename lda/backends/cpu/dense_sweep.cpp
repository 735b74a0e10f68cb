#include "lda/backends/cpu/dense_sweep.hpp"

#include <algorithm>
#include <array>
#include <utility>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "lda/backends/cpu/dense_sweep.cpp"
#include <hwy/foreach_target.h>

#include "alias/cpu/draw-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace ldatrain::lda::cpu::HWY_NAMESPACE {
namespace {

namespace hn = hwy::HWY_NAMESPACE;
namespace draws = alias::cpu::HWY_NAMESPACE;

constexpr hn::CappedTag<float, kDenseParts> kFloats;
constexpr hn::RebindToSigned<decltype(kFloats)> kInts;

/// Each draw of a document waits for the one before, so a thread takes turns among this many.
constexpr std::size_t kSlots = 4;
/// A document is swept in runs of at most this many tokens.
constexpr std::uint32_t kRun = 64;

/// A document that is being swept.
struct alignas(64) DocumentSlot {
  std::array<std::int32_t, kMostDenseTopics> counts;
  std::array<float, kMostDenseTopics> coefficients;
  std::array<float, kMostDenseTopics> running;  ///< Sums of the weights, within each part.
  std::array<float, kRun + draws::kMaxLanes> uniforms;
  std::array<Topic, kRun> before;  ///< The topics that the run's tokens had.
  const WordId* words;             ///< From the start of the run on, as is the next.
  Topic* topics;
  Random random{0};
  std::uint32_t size;       ///< Of the document.
  std::uint32_t run_start;  ///< In the document.
  std::uint32_t run_size;
  std::uint32_t next;  ///< In the run.
};

/// The parts of a DenseBatch that each draw reads. As a local copy, they can stay in registers.
struct Tables {
  const std::uint32_t* word_topic;
  const float* alpha;
  const float* inverse_mass;
  std::size_t stride;
  std::uint32_t topics;
  float beta;

  float coefficient(std::size_t k, std::int32_t count) const {
    return topic_weight(static_cast<float>(count), alpha[k], inverse_mass[k]);
  }
  const std::uint32_t* row(WordId word) const { return word_topic + (word * stride); }
};

HWY_INLINE void start_run(DocumentSlot& slot) {
  slot.run_size = std::min(kRun, slot.size - slot.run_start);
  slot.next = 0;
  const draws::F32 wide;
  for (std::uint32_t i = 0; i < slot.run_size; i += static_cast<std::uint32_t>(hn::Lanes(wide))) {
    hn::StoreU(draws::unit_floats(draws::random_bits(slot.random, slot.run_start + i)), wide,
               &slot.uniforms[i]);
  }
}

HWY_INLINE void load_document(const DenseBatch& batch, const Tables& tables, std::size_t d,
                              DocumentSlot& slot) {
  const std::span<Topic> topics = of_document(batch.corpus, batch.token_topics, d);
  slot.words = batch.corpus.document(d).data();
  slot.topics = topics.data();
  slot.random = batch.random.fork(batch.corpus.first_document + d);
  slot.size = static_cast<std::uint32_t>(topics.size());
  slot.run_start = 0;
  start_run(slot);
  for (std::size_t k = 0; k < tables.stride; k += hn::Lanes(kInts))
    hn::Store(hn::Zero(kInts), kInts, &slot.counts[k]);
  for (const Topic k : topics) ++slot.counts[k];
  for (std::size_t k = 0; k < tables.stride; k += hn::Lanes(kFloats)) {
    const auto count = hn::ConvertTo(kFloats, hn::Load(kInts, &slot.counts[k]));
    hn::Store(hn::Mul(hn::Add(count, hn::LoadU(kFloats, tables.alpha + k)),
                      hn::LoadU(kFloats, tables.inverse_mass + k)),
              kFloats, &slot.coefficients[k]);
  }
}

/// Reports the run's moves, and starts the next run. False if the document has ended.
HWY_INLINE bool end_run(DocumentSlot& slot, PendingMoves& moves, std::size_t thread) {
  std::array<std::uint8_t, kRun> moved;  // NOLINT: the loop fills what is read
  std::size_t count = 0;
  for (std::uint32_t i = 0; i < slot.run_size; ++i) {
    moved[count] = static_cast<std::uint8_t>(i);
    count += slot.before[i] != slot.topics[i] ? 1 : 0;
  }
  for (const std::size_t i : std::span(moved).first(count))
    moves.add({slot.words[i], slot.before[i], slot.topics[i]}, thread);
  slot.words += slot.run_size;
  slot.topics += slot.run_size;
  slot.run_start += slot.run_size;
  start_run(slot);
  return slot.run_size > 0;
}

/// Fills each slot's running sums.
template <std::size_t N>
HWY_INLINE void weigh(const Tables& tables, const std::array<const std::uint32_t*, N>& rows,
                      const std::array<DocumentSlot*, N>& slots) {
  const auto beta = hn::Set(kFloats, tables.beta);
  for (std::size_t part = 0; part < kDenseParts; part += hn::Lanes(kFloats)) {
    const auto add = [&](std::size_t s, std::size_t k, auto sum) HWY_ATTR {
      if (s >= N) return sum;
      const auto count = hn::LoadU(kInts, reinterpret_cast<const std::int32_t*>(rows[s] + k));
      sum = hn::Add(sum, hn::Mul(hn::Add(hn::ConvertTo(kFloats, count), beta),
                                 hn::Load(kFloats, &slots[s]->coefficients[k])));
      hn::Store(sum, kFloats, &slots[s]->running[k]);
      return sum;
    };
    // Not an array, which could not hold ARM's scalable vectors.
    static_assert(kSlots == 4);
    auto first = hn::Zero(kFloats);
    auto second = first;
    auto third = first;
    auto fourth = first;
    for (std::size_t k = part; k < tables.stride; k += kDenseParts) {
      first = add(0, k, first);
      second = add(1, k, second);
      third = add(2, k, third);
      fourth = add(3, k, fourth);
    }
  }
}

#if HWY_ARCH_X86 && HWY_TARGET <= HWY_AVX2
/// locate() and the search within the part, for all parts at once in one vector.
template <std::size_t N>
HWY_INLINE std::array<Topic, N> pick(const Tables& tables,
                                     const std::array<DocumentSlot*, N>& slots) {
  const std::size_t last = tables.stride - kDenseParts;
  hn::Vec<decltype(kFloats)> places[N];
  hn::Vec<decltype(kInts)> passed[N];
  std::array<std::uint32_t, N> part{};
#pragma GCC unroll 4
  for (std::size_t s = 0; s < N; ++s) {
    const auto parts = hn::Load(kFloats, &slots[s]->running[last]);
    auto ends = hn::Add(parts, hn::ShiftLeftLanes<1>(kFloats, parts));
    ends = hn::Add(ends, hn::ShiftLeftLanes<2>(kFloats, ends));
    const auto halves = hn::Broadcast<3>(ends);
    const auto swapped = hn::ConcatLowerUpper(kFloats, halves, halves);
    ends = hn::Add(ends, hn::ConcatUpperLower(kFloats, swapped, hn::Zero(kFloats)));
    const auto point =
        hn::Mul(hn::Add(halves, swapped), hn::Set(kFloats, slots[s]->uniforms[slots[s]->next]));
    // The point is below the total, so the last part never counts.
    part[s] = static_cast<std::uint32_t>(hn::CountTrue(kFloats, hn::Le(ends, point)));
    places[s] = hn::Sub(point, hn::Sub(ends, parts));
    passed[s] = hn::Zero(kInts);
  }
  for (std::size_t k = 0; k < last; k += kDenseParts) {
#pragma GCC unroll 4
    for (std::size_t s = 0; s < N; ++s) {
      const auto is_passed = hn::Le(hn::Load(kFloats, &slots[s]->running[k]), places[s]);
      passed[s] = hn::Sub(passed[s], hn::BitCast(kInts, hn::VecFromMask(kFloats, is_passed)));
    }
  }
  std::array<Topic, N> topics{};
#pragma GCC unroll 4
  for (std::size_t s = 0; s < N; ++s) {
    std::array<std::int32_t, kDenseParts> lanes;  // NOLINT: the store fills it
    hn::StoreU(passed[s], kInts, lanes.data());
    topics[s] = dense_topic(part[s], lanes[part[s] % kDenseParts], tables.topics);
  }
  return topics;
}
#else
template <std::size_t N>
HWY_INLINE std::array<Topic, N> pick(const Tables& tables,
                                     const std::array<DocumentSlot*, N>& slots) {
  const std::size_t last = tables.stride - kDenseParts;
  std::array<Topic, N> topics{};
  for (std::size_t s = 0; s < N; ++s) {
    const DocumentSlot& slot = *slots[s];
    std::array<float, kDenseParts> parts{};
    std::copy_n(&slot.running[last], kDenseParts, parts.begin());
    const DensePoint point = locate(parts, slot.uniforms[slot.next]);
    std::uint32_t passed = 0;
    for (std::size_t k = point.part; k < last; k += kDenseParts)
      passed += slot.running[k] <= point.place ? 1 : 0;
    topics[s] = dense_topic(point.part, passed, tables.topics);
  }
  return topics;
}
#endif

/// Draws tokens of the first N documents in step, until a run ends.
template <std::size_t N>
HWY_INLINE void draw_together(const Tables tables, const std::array<DocumentSlot*, kSlots>& all) {
  std::array<DocumentSlot*, N> slots{};
  std::uint32_t steps = kRun;
  for (std::size_t s = 0; s < N; ++s) {
    slots[s] = all[s];
    steps = std::min(steps, slots[s]->run_size - slots[s]->next);
  }
  for (; steps > 0; --steps) {
    std::array<const std::uint32_t*, N> rows{};
    std::array<float, N> without_token{};
#pragma GCC unroll 4
    for (std::size_t s = 0; s < N; ++s) {
      DocumentSlot& slot = *slots[s];
      const std::uint32_t i = slot.next;
      const Topic own = slot.before[i] = slot.topics[i];
      rows[s] = tables.row(slot.words[i]);
      without_token[s] = tables.coefficient(own, --slot.counts[own]);
      slot.coefficients[own] = own_coefficient(without_token[s], rows[s][own], tables.beta);
      const std::uint32_t* coming =
          tables.row(slot.words[std::min(i + 2, slot.size - slot.run_start - 1)]);
      for (std::size_t k = 0; k < tables.stride; k += 16) __builtin_prefetch(coming + k);
    }
    weigh(tables, rows, slots);
    const std::array<Topic, N> drawn = pick(tables, slots);
#pragma GCC unroll 4
    for (std::size_t s = 0; s < N; ++s) {
      DocumentSlot& slot = *slots[s];
      slot.coefficients[slot.before[slot.next]] = without_token[s];
      slot.coefficients[drawn[s]] = tables.coefficient(drawn[s], ++slot.counts[drawn[s]]);
      slot.topics[slot.next++] = drawn[s];
    }
  }
}

/// Hands one thread the batch's documents that have tokens.
class DocumentQueue {
 public:
  explicit DocumentQueue(DenseBatch& batch) : batch_(batch) {}

  bool pop(std::size_t& d) {
    const std::size_t documents = batch_.corpus.documents();
    while (next_ < documents) {
      if (next_ == end_) {
        const std::size_t span = batch_.documents_per_task * kDenseBatches;
        next_ = batch_.first_document + (batch_.next_task++ * span);
        end_ = next_ + span;
        continue;
      }
      d = std::exchange(next_, next_ + kDenseBatches);
      if (!batch_.corpus.document(d).empty()) return true;
    }
    return false;
  }

 private:
  DenseBatch& batch_;
  std::size_t next_ = 0;
  std::size_t end_ = 0;
};

HWY_FLATTEN void sweep_batch(DenseBatch& batch, PendingMoves& moves, std::size_t thread) {
  const Tables tables{batch.word_topic,           batch.alpha,  batch.inverse_mass,
                      dense_stride(batch.topics), batch.topics, batch.beta};
  std::array<DocumentSlot, kSlots> memory;  // NOLINT: load_document() fills a slot
  std::array<DocumentSlot*, kSlots> slots{};
  for (std::size_t s = 0; s < kSlots; ++s) slots[s] = &memory[s];
  DocumentQueue queue(batch);
  for (std::size_t busy = 0;;) {
    for (std::size_t d = 0; busy < kSlots && queue.pop(d);)
      load_document(batch, tables, d, *slots[busy++]);
    if (busy == 0) return;
    if (busy == kSlots) {
      draw_together<kSlots>(tables, slots);
    } else if (busy >= 2) {
      draw_together<2>(tables, slots);
    } else {
      draw_together<1>(tables, slots);
    }
    for (std::size_t s = busy; s-- > 0;) {
      if (slots[s]->next == slots[s]->run_size && !end_run(*slots[s], moves, thread))
        std::swap(slots[s], slots[--busy]);
    }
  }
}

}  // namespace
}  // namespace ldatrain::lda::cpu::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace ldatrain::lda::cpu {

HWY_EXPORT(sweep_batch);

void sweep_dense(DenseBatch& batch, PendingMoves& moves, std::size_t thread) {
  HWY_DYNAMIC_DISPATCH(sweep_batch)(batch, moves, thread);
}

}  // namespace ldatrain::lda::cpu
#endif
