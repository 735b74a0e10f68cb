#include "alias/cpu/sections.hpp"

#include <algorithm>
#include <bit>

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

template <class Weight>
HWY_INLINE SectionSum sum(std::span<const Weight> weights) {
  using W = WeightBits<Weight>;
  const auto size = static_cast<std::uint32_t>(weights.size());
  const std::size_t whole = size / kLanes * kLanes;
  // The exponent is in the upper 32 bits. The sign above it sends the section to the plain loop.
  std::uint32_t upper = 0;
  for (const Weight weight : weights) {
    const auto bits = std::bit_cast<typename W::Bits>(weight);
    upper = std::max(upper, static_cast<std::uint32_t>(bits >> (8 * (sizeof bits - 4))));
  }
  const auto largest = typename W::Bits{upper} << (8 * (sizeof(Weight) - 4));
  const int top = W::exponent(largest);
  if (largest >= W::kFirstInvalid || top < kLeastTop) return sum_section(weights.data(), size);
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

/// The light lanes in order, and then the heavy ones in reverse.
struct alignas(64) Order {
  std::array<std::uint32_t, 2 * kLanes> half_lanes;
  std::array<std::uint32_t, kLanes> lanes;
  std::size_t heavies;
};

/// By the set of heavy lanes.
constexpr auto kOrders = [] {
  std::array<Order, 1U << kLanes> orders{};
  for (std::uint32_t set = 0; set < orders.size(); ++set) {
    Order& order = orders[set];
    for (std::uint32_t lane = 0; lane < kLanes; ++lane) {
      const std::size_t to =
          ((set >> lane) & 1) != 0 ? kLanes - ++order.heavies : lane - order.heavies;
      order.lanes[to] = lane;
      order.half_lanes[2 * to] = 2 * lane;
      order.half_lanes[(2 * to) + 1] = (2 * lane) + 1;
    }
  }
  return orders;
}();

/// Totals::append for `size` items, a multiple of kLanes, whose integer weights sum to `given`.
/// Their `rows` become waiting ones.
HWY_INLINE Totals partition(const Lists& lists, const std::uint64_t* given, std::uint32_t first,
                            std::size_t size, Row* rows) {
  const hn::Repartition<std::uint32_t, decltype(kU64)> halves;
  std::uint32_t* const items = lists.items;
  std::uint64_t* const ends = lists.ends;
  const std::size_t top = lists.top;
  auto* const weights = reinterpret_cast<std::uint64_t*>(rows);
  std::size_t heavies = 0;
  auto base = hn::Set(kU32, first);
#pragma GCC unroll 2
  for (std::size_t i = 0; i < size; i += kLanes) {
    __builtin_prefetch(weights + i + kSectionSize, 1, 2);
    const Longs made = hn::Sub(hn::LoadU(kU64, given + i + 1), hn::LoadU(kU64, given + i));
    const Longs deficits = hn::Sub(hn::Set(kU64, kRowMass), made);
    std::array<std::uint8_t, 8> set{};
    hn::StoreMaskBits(kI64, hn::Lt(hn::BitCast(kI64, deficits), hn::Zero(kI64)), set.data());
    const Order& order = kOrders[set[0]];
    const Longs amounts = hn::BitCast(
        kU64, hn::TableLookupLanes(hn::BitCast(halves, deficits),
                                   hn::SetTableIndices(halves, order.half_lanes.data())));
    const auto names = hn::Add(hn::LoadU(kU32, order.lanes.data()), base);
    hn::StoreU(made, kU64, weights + i);
    for (const std::size_t slot : {i - heavies, top - (kLanes - 1) - heavies}) {
      hn::StoreU(amounts, kU64, ends + slot);
      hn::StoreU(names, kU32, items + slot);
    }
    base = hn::Add(base, hn::Set(kU32, kLanes));
    heavies += order.heavies;
  }
  std::uint64_t deficit = 0;
  std::uint64_t excess = 0;
#pragma GCC unroll 8
  for (std::size_t i = 0; i < size - heavies; ++i) ends[i] = deficit += ends[i];
#pragma GCC unroll 8
  for (std::size_t j = 0; j < heavies; ++j) ends[top - j] = excess -= ends[top - j];
  return {static_cast<std::uint32_t>(size - heavies), static_cast<std::uint32_t>(heavies), deficit,
          excess};
}

/// Lists as many of the first weights as suits, and returns the sum of their fixed-point forms.
template <class Weight>
HWY_INLINE std::uint64_t fill_front(const Lists& lists, const Section<Weight>& section, Scale scale,
                                    Row* rows, Totals& totals) {
  const Weight* weights = section.weights.data();
  const std::size_t whole = section.weights.size() / kLanes * kLanes;
  if (section.sum.exponent < kLeastTop) return 0;
  // The steps are separate loops: some processors let no load pass a store to an unknown address.
  std::array<std::uint64_t, 1 + kSectionSize> given;  // NOLINT: the loops fill it
  given[0] = 0;
#pragma GCC unroll 4
  for (std::size_t i = 0; i < whole; i += kLanes) {
    hn::StoreU(load_fixed(weights + i, section.sum.exponent), kU64, &given[i + 1]);
  }
  std::uint64_t prefix = 0;
#pragma GCC unroll 2
  for (std::size_t i = 0; i < whole; i += kLanes) {
    __builtin_prefetch(weights + i + kSectionSize, 0, 2);
    for (std::size_t j = 1; j <= kLanes; ++j) given[i + j] = scale(prefix += given[i + j]);
  }
  totals = partition(lists, given.data(), section.first, whole, rows + section.first);
  return prefix;
}

#else

template <class Weight>
HWY_INLINE SectionSum sum(std::span<const Weight> weights) {
  return sum_section(weights.data(), static_cast<std::uint32_t>(weights.size()));
}

template <class... Unused>
HWY_INLINE std::uint64_t fill_front(const Unused&... /*unused*/) {
  return 0;
}

#endif

template <class Weight>
HWY_INLINE Lists fill(Lists lists, const Section<Weight> section, Row* rows) {
  using W = WeightBits<Weight>;
  const Scale scale(section.sum.sum, section.mass);
  Totals totals{};
  Rounder rounder(scale, fill_front(lists, section, scale, rows, totals));
  for (std::uint32_t i = totals.lights + totals.heavies; i < section.weights.size(); ++i) {
    const std::uint64_t weight =
        rounder.next(W::fixed(W::of(section.weights[i]), section.sum.exponent));
    rows[section.first + i] = waiting_row(weight);
    totals.append(lists, section.first + i, weight);
  }
  return totals.sealed(lists);
}

HWY_FLATTEN SectionSum sum_floats(std::span<const float> weights) { return sum(weights); }
HWY_FLATTEN SectionSum sum_doubles(std::span<const double> weights) { return sum(weights); }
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
#pragma omp parallel for num_threads(threads) if (threads > 1)
  for (std::size_t s = 0; s < sections; ++s) sums[s] = sum_vectorised(section_of(weights, s));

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

template void SectionPlan::make(std::span<const float>, int);
template void SectionPlan::make(std::span<const double>, int);

}  // namespace ldatrain::alias::cpu
#endif
