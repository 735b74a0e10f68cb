#include "alias/cpu/sections.hpp"

#include <algorithm>
#include <bit>
#include <cstring>
#include <optional>
#include <utility>

#include "alias/fault.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "alias/cpu/sections.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

#include "alias/cpu/dispatch.hpp"

HWY_BEFORE_NAMESPACE();
namespace ldatrain::alias::cpu::HWY_NAMESPACE {
namespace {

// Vectors are faster only with four or more 64-bit lanes.
#if HWY_ARCH_X86 && HWY_TARGET <= HWY_AVX2

namespace hn = hwy::HWY_NAMESPACE;

constexpr std::size_t kLanes = 4;
constexpr hn::CappedTag<std::uint64_t, kLanes> kU64;
constexpr hn::RebindToSigned<decltype(kU64)> kI64;
constexpr hn::Rebind<std::uint32_t, decltype(kU64)> kU32;
/// The 32-bit lanes of a vector, and so the items that are partitioned at once.
constexpr std::size_t kGroup = 2 * kLanes;
constexpr hn::Repartition<std::uint32_t, decltype(kU64)> kWords;
using Longs = hn::Vec<decltype(kU64)>;

/// Below this largest exponent, subnormal weights count, and the plain loops take the section.
constexpr int kLeastTop = 54;

/// WeightBits::fixed, lane by lane. On x86, a shift by 64 or more gives zero, as -0.0 needs too.
template <class Weight>
HWY_INLINE Longs load_fixed(const Weight* weights, int top) {
  using W = WeightBits<Weight>;
  const auto* from = reinterpret_cast<const typename W::Bits*>(weights);
  Longs bits;
  if constexpr (sizeof(Weight) == 4) {
    bits = hn::PromoteTo(kU64, hn::LoadU(kU32, from));
  } else {
    bits = hn::LoadU(kU64, from);
  }
  const Longs digits =
      hn::Or(hn::ShiftLeft<63 - W::kFractionBits>(bits), hn::Set(kU64, 1ULL << 63));
  return hn::Shr(digits, hn::Sub(hn::Set(kU64, top + 11), hn::ShiftRight<W::kFractionBits>(bits)));
}

/// The sign, the exponent and the first digits. Valid weights compare as these do, or tie.
template <class Weight>
HWY_INLINE std::uint32_t upper_bits(Weight weight) {
  const auto bits = std::bit_cast<typename WeightBits<Weight>::Bits>(weight);
  return static_cast<std::uint32_t>(bits >> (8 * (sizeof bits - 4)));
}

template <class Weight>
HWY_INLINE auto from_upper_bits(std::uint32_t upper) {
  return typename WeightBits<Weight>::Bits{upper} << (8 * (sizeof(Weight) - 4));
}

/// Whether vectors can take a section whose weights have these largest upper_bits().
template <class Weight>
HWY_INLINE bool suits_vectors(std::uint32_t upper) {
  using W = WeightBits<Weight>;
  const auto largest = from_upper_bits<Weight>(upper);
  return largest < W::kFirstInvalid && W::exponent(largest) >= kLeastTop;
}

/// `upper` is the largest upper_bits() of the weights.
template <class Weight>
HWY_INLINE SectionSum sum_below(std::span<const Weight> weights, std::uint32_t upper) {
  using W = WeightBits<Weight>;
  const auto size = static_cast<std::uint32_t>(weights.size());
  if (!suits_vectors<Weight>(upper)) return sum_section(weights.data(), size);
  const std::size_t whole = size / kLanes * kLanes;
  const int top = W::exponent(from_upper_bits<Weight>(upper));
  Longs sums = hn::Zero(kU64);
#pragma GCC unroll 2
  for (std::size_t i = 0; i < whole; i += kLanes) {
    __builtin_prefetch(weights.data() + i + kSectionSize);
    sums = hn::Add(sums, load_fixed(&weights[i], top));
  }
  std::uint64_t total = hn::GetLane(hn::SumOfLanes(kU64, sums));
  for (const Weight weight : weights.subspan(whole)) total += W::fixed(W::of(weight), top);
  return {total, top};
}

template <class Weight>
HWY_INLINE SectionSum sum(std::span<const Weight> weights) {
  std::uint32_t upper = 0;
  for (const Weight weight : weights) upper = std::max(upper, upper_bits(weight));
  return sum_below(weights, upper);
}

/// The sum, and in `large` what SectionPlan::large holds.
template <class Weight>
HWY_INLINE SectionSum survey(std::span<const Weight> weights, std::uint64_t& large) {
  large = 0;
  if (weights.size() < kSectionSize) return sum(weights);
  // A lane's peak is the largest of its own weights. The peaks form sets of four, in each of which
  // two reach the second largest. Of a double's two lanes, only the upper one counts.
  constexpr std::size_t kPeaks = 2 * std::size_t{kGreedyThreshold};
  constexpr std::size_t kHalves = sizeof(Weight) / 4;
  constexpr std::size_t kVectors = kPeaks * kHalves / kGroup;
  static_assert(kVectors % 4 == 0);
  const auto* const halves = reinterpret_cast<const std::uint32_t*>(weights.data());
  hn::Vec<decltype(kWords)> peaks[kVectors];  // NOLINT: the loop fills it
  for (auto& vector : peaks) vector = hn::Zero(kWords);
  for (std::size_t i = 0; i < kSectionSize; i += kPeaks) {
    for (std::size_t j = 0; j < kVectors; ++j) {
      peaks[j] = hn::Max(peaks[j], hn::LoadU(kWords, halves + (i * kHalves) + (j * kGroup)));
    }
  }
  auto highest = hn::Zero(kWords);
  auto lowest_second = hn::Set(kWords, ~0U);
  for (std::size_t j = 0; j < kVectors; j += 4) {
    const auto a = hn::Max(peaks[j], peaks[j + 1]);
    const auto b = hn::Max(peaks[j + 2], peaks[j + 3]);
    const auto losers =
        hn::Max(hn::Min(peaks[j], peaks[j + 1]), hn::Min(peaks[j + 2], peaks[j + 3]));
    highest = hn::Max(highest, hn::Max(a, b));
    lowest_second = hn::Min(lowest_second, hn::Max(hn::Min(a, b), losers));
  }
  if constexpr (kHalves == 2) {
    highest = hn::DupOdd(highest);
    lowest_second = hn::DupOdd(lowest_second);
  }
  const std::uint32_t upper = hn::GetLane(hn::MaxOfLanes(kWords, highest));
  const std::uint32_t reached = hn::GetLane(hn::MinOfLanes(kWords, lowest_second));
  const SectionSum section = sum_below(weights, upper);
  if (suits_vectors<Weight>(upper)) {
    large = WeightBits<Weight>::fixed(from_upper_bits<Weight>(reached), section.exponent);
  }
  return section;
}

/// By the set of heavy lanes: the light lanes in order, and then the heavy ones in reverse.
constexpr auto kOrders = [] {
  std::array<std::array<std::uint8_t, kGroup>, 1U << kGroup> orders{};
  for (std::size_t set = 0; set < orders.size(); ++set) {
    std::size_t heavies = 0;
    for (std::size_t lane = 0; lane < kGroup; ++lane) {
      const std::size_t to = ((set >> lane) & 1) != 0 ? kGroup - ++heavies : lane - heavies;
      orders[set][to] = static_cast<std::uint8_t>(lane);
    }
  }
  return orders;
}();

/// The lanes whose waiting rows are heavy.
HWY_INLINE std::size_t heavy_lanes(const Row* rows) {
  const auto weights = hn::LoadU(kI64, reinterpret_cast<const std::int64_t*>(rows));
  std::array<std::uint8_t, 8> set{};
  hn::StoreMaskBits(kI64, hn::Gt(weights, hn::Set(kI64, kRowMass)), set.data());
  return set[0];
}

/// The same for a whole group.
HWY_INLINE std::size_t heavy_set(const Row* group) {
  return heavy_lanes(group) + (heavy_lanes(group + kLanes) << kLanes);
}

/// Puts the items of waiting rows at the ends of their lists, a group at a time.
class Partitioner {
 public:
  HWY_INLINE Partitioner(const Lists& lists, std::uint32_t first)
      : light_items_(lists.items),
        heavy_items_(lists.items + lists.top - (kGroup - 1)),
        first_(hn::Set(kWords, first)) {}

  /// `set` is the heavy_set() of the next group.
  HWY_INLINE void add(std::size_t set) {
    const hn::Rebind<std::uint8_t, decltype(kWords)> bytes;
    const auto items =
        hn::Add(hn::PromoteTo(kWords, hn::LoadU(bytes, kOrders[set].data())), first_);
    hn::StoreU(items, kWords, light_items_);
    hn::StoreU(items, kWords, heavy_items_);
    first_ = hn::Add(first_, hn::Set(kWords, kGroup));
    light_items_ += kGroup - hwy::PopCount(set);
    heavy_items_ -= hwy::PopCount(set);
  }

  /// For the items after the last whole group.
  HWY_INLINE void add_one(std::uint32_t item, Row row) {
    const auto is_heavy = static_cast<std::size_t>(std::bit_cast<std::uint64_t>(row) > kRowMass);
    *light_items_ = heavy_items_[kGroup - 1] = item;
    light_items_ += 1 - is_heavy;
    heavy_items_ -= is_heavy;
  }

  HWY_INLINE std::size_t lights(const Lists& lists) const { return light_items_ - lists.items; }

 private:
  std::uint32_t* light_items_;
  std::uint32_t* heavy_items_;
  hn::Vec<decltype(kWords)> first_;
};

/// Gives `size` listed items their ends, from the weights in their rows, and returns the last.
/// It also prefetches as many rows from `ahead` on, because this loop leaves the memory idle.
template <bool kHeavy>
HWY_INLINE std::uint64_t add_up(const std::uint32_t* items, std::uint64_t* ends, std::size_t size,
                                const Row* rows, const Row* ahead) {
  constexpr std::ptrdiff_t kStep = kHeavy ? -1 : 1;
  std::uint64_t end = 0;
  const auto add = [&]() HWY_ATTR {
    const Row& row = rows[*items];
    std::uint64_t amount =
        kHeavy ? std::bit_cast<std::uint64_t>(row) - kRowMass : kRowMass - row.threshold;
    asm("" : "+r"(amount));  // keeps the constant out of the chain of additions
    *ends = end += amount;
    items += kStep;
    ends += kStep;
  };
  for (std::size_t i = 0; i + kGroup <= size; i += kGroup) {
    __builtin_prefetch(ahead + i, 1, 2);
    for (std::size_t j = 0; j < kGroup; ++j) add();
  }
  for (std::size_t j = 0; j < size % kGroup; ++j) add();
  return end;
}

/// Totals::append for all of a section, if that suits vectors.
template <class Weight>
HWY_INLINE std::optional<Totals> fill_in_vectors(const Lists& lists, const Section<Weight>& section,
                                                 Row* rows) {
  using W = WeightBits<Weight>;
  const std::size_t size = section.weights.size();
  const Weight* const weights = section.weights.data();
  const std::size_t whole = size / kGroup * kGroup;
  const int top = section.sum.exponent;
  if (top < kLeastTop || whole == 0) return std::nullopt;
  // The vectors do the shift for Scale. The explicit top bit lets the compiler drop Scale's own.
  const int shift = leading_zeros(section.sum.sum);
  const Scale scale((section.sum.sum << shift) | (1ULL << 63), section.mass);
  const Longs shifts = hn::Set(kU64, shift);
  Row* const own = rows + section.first;
  Partitioner partitioner(lists, section.first);
  alignas(64) std::array<std::uint64_t, kGroup> fixed;  // NOLINT: load() fills it
  const auto load = [&](std::size_t i) HWY_ATTR {
    for (std::size_t j = 0; j < kGroup; j += kLanes) {
      hn::Store(hn::Shl(load_fixed(weights + i + j, top), shifts), kU64, &fixed[j]);
    }
  };
  std::uint64_t prefix = 0;
  std::uint64_t given = 0;
  const auto weigh = [&](std::size_t i, std::uint64_t shifted) HWY_ATTR {
    const std::uint64_t before = std::exchange(given, scale(prefix += shifted));
    const std::uint64_t made = given - before;
    std::memcpy(own + i, &made, sizeof made);  // waiting_row(), in one store
  };
  // One loop, so that the vector work overlaps the scalar multiplications. The partition lags,
  // because a vector load must wait until the scalar stores to its bytes have reached the cache.
  constexpr std::size_t kLag = 8 * kGroup;
  std::size_t set = 0;
  load(0);
  for (std::size_t i = 0; i < whole; i += kGroup) {
    __builtin_prefetch(weights + i + kSectionSize, 0, 2);
    for (std::size_t j = 0; j < kGroup; ++j) weigh(i + j, fixed[j]);
    if (i + kGroup < whole) load(i + kGroup);
    if (i > kLag) partitioner.add(set);
    if (i >= kLag) set = heavy_set(own + i - kLag);
  }
  for (std::size_t i = whole; i < size; ++i) weigh(i, W::fixed(W::of(weights[i]), top) << shift);
  if (whole > kLag) partitioner.add(set);
  for (std::size_t i = whole - std::min(whole, kLag); i < whole; i += kGroup)
    partitioner.add(heavy_set(own + i));
  for (std::size_t i = whole; i < size; ++i) {
    partitioner.add_one(section.first + static_cast<std::uint32_t>(i), own[i]);
  }
  const std::size_t lights = partitioner.lights(lists);
  const std::size_t heavies = size - lights;
  const Row* const ahead = own + kSectionSize;
  return Totals{
      static_cast<std::uint32_t>(lights), static_cast<std::uint32_t>(heavies),
      add_up<false>(lists.items, lists.ends, lights, rows, ahead),
      add_up<true>(lists.items + lists.top, lists.ends + lists.top, heavies, rows, ahead + lights)};
}

#else

template <class Weight>
HWY_INLINE SectionSum sum(std::span<const Weight> weights) {
  return sum_section(weights.data(), static_cast<std::uint32_t>(weights.size()));
}

template <class Weight>
HWY_INLINE SectionSum survey(std::span<const Weight> weights, std::uint64_t& large) {
  large = 0;
  return sum(weights);
}

template <class... Unused>
HWY_INLINE std::optional<Totals> fill_in_vectors(const Unused&... /*unused*/) {
  return std::nullopt;
}

#endif

template <class Weight>
HWY_INLINE Lists fill(Lists lists, const Section<Weight> section, Row* rows) {
  using W = WeightBits<Weight>;
  if (const auto totals = fill_in_vectors(lists, section, rows)) return totals->sealed(lists);
  Totals totals{};
  Rounder rounder(Scale(section.sum.sum, section.mass));
  for (std::uint32_t i = 0; i < section.weights.size(); ++i) {
    const std::uint64_t weight =
        rounder.next(W::fixed(W::of(section.weights[i]), section.sum.exponent));
    rows[section.first + i] = waiting_row(weight);
    totals.append(lists, section.first + i, weight);
  }
  return totals.sealed(lists);
}

HWY_FLATTEN SectionSum sum_floats(std::span<const float> weights) { return sum(weights); }
HWY_FLATTEN SectionSum sum_doubles(std::span<const double> weights) { return sum(weights); }
HWY_FLATTEN SectionSum survey_floats(std::span<const float> weights, std::uint64_t& large) {
  return survey(weights, large);
}
HWY_FLATTEN SectionSum survey_doubles(std::span<const double> weights, std::uint64_t& large) {
  return survey(weights, large);
}
HWY_FLATTEN Lists fill_floats(Lists lists, const Section<float>& section, Row* rows) {
  return fill(lists, section, rows);
}
HWY_FLATTEN Lists fill_doubles(Lists lists, const Section<double>& section, Row* rows) {
  return fill(lists, section, rows);
}

}  // namespace
}  // namespace ldatrain::alias::cpu::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace ldatrain::alias::cpu {

HWY_EXPORT(sum_floats);
HWY_EXPORT(sum_doubles);
HWY_EXPORT(survey_floats);
HWY_EXPORT(survey_doubles);
HWY_EXPORT(fill_floats);
HWY_EXPORT(fill_doubles);

SectionSum sum_vectorised(std::span<const float> weights) {
  return HWY_DYNAMIC_DISPATCH(sum_floats)(weights);
}

SectionSum sum_vectorised(std::span<const double> weights) {
  return HWY_DYNAMIC_DISPATCH(sum_doubles)(weights);
}

Lists SectionLists::fill(const Section<float>& section, Row* rows) {
  return HWY_DYNAMIC_DISPATCH(fill_floats)(empty(), section, rows);
}

Lists SectionLists::fill(const Section<double>& section, Row* rows) {
  return HWY_DYNAMIC_DISPATCH(fill_doubles)(empty(), section, rows);
}

template <class Weight>
void SectionPlan::make(std::span<const Weight> weights, int threads) {
  const std::size_t sections = section_count(weights.size());
  sums.resize(sections);
  large.resize(sections);
#pragma omp parallel for num_threads(threads) if (threads > 1)
  for (std::size_t s = 0; s < sections; ++s) {
    if constexpr (sizeof(Weight) == 4) {
      sums[s] = HWY_DYNAMIC_DISPATCH(survey_floats)(section_of(weights, s), large[s]);
    } else {
      sums[s] = HWY_DYNAMIC_DISPATCH(survey_doubles)(section_of(weights, s), large[s]);
    }
  }

  int top = 0;
  bool valid = true;
  for (const SectionSum& section : sums) {
    valid = valid && section.exponent != kInvalidSection;
    top = std::max(top, section.magnitude());
  }
  if (!valid || top == 0) throw Error(find_fault(weights.data(), weights.size()).message());
  std::uint64_t total = 0;
  for (const SectionSum& section : sums) total += section.aligned(top, sections);
  Rounder rounder(Scale(total, weights.size() * kRowMass));
  masses.resize(sections);
  for (std::size_t s = 0; s < sections; ++s)
    masses[s] = rounder.next(sums[s].aligned(top, sections));
}

std::uint64_t SectionPlan::certain_deficit(std::size_t section) const {
  constexpr std::uint64_t kFull = std::uint64_t{kSectionSize} * kRowMass;
  const std::uint64_t mass = masses[section];
  // No light lacks more than a row, and no item's integer weight is below its own scaled weight.
  const bool has_lights = mass + (std::uint64_t{kGreedyThreshold} * kRowMass) <= kFull;
  return has_lights && Scale(sums[section].sum, mass)(large[section]) > kRowMass ? kFull - mass : 0;
}

template void SectionPlan::make(std::span<const float>, int);
template void SectionPlan::make(std::span<const double>, int);

}  // namespace ldatrain::alias::cpu
#endif
