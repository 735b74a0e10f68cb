#include "alias/cpu/sections.hpp"

#include <algorithm>
#include <bit>

#include "alias/fault.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "alias/cpu/sections.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace ldatrain::alias::cpu::HWY_NAMESPACE {
namespace {

// Vectors pay from four 64-bit lanes on.
#if HWY_ARCH_X86 && HWY_TARGET <= HWY_AVX2

namespace hn = hwy::HWY_NAMESPACE;

constexpr std::size_t kLanes = 4;
constexpr hn::CappedTag<std::uint64_t, kLanes> kU64;
constexpr hn::RebindToSigned<decltype(kU64)> kI64;
constexpr hn::Rebind<std::uint32_t, decltype(kU64)> kU32;
using Longs = hn::Vec<decltype(kU64)>;

/// The bits of weights, without their signs.
template <class Weight>
HWY_INLINE Longs load_bits(const Weight* weights) {
  using W = WeightBits<Weight>;
  const auto* bits = reinterpret_cast<const typename W::Bits*>(weights);
  if constexpr (sizeof(Weight) == 4) {
    return hn::PromoteTo(kU64, hn::And(hn::LoadU(kU32, bits), hn::Set(kU32, W::kSign - 1)));
  } else {
    return hn::And(hn::LoadU(kU64, bits), hn::Set(kU64, W::kSign - 1));
  }
}

/// WeightBits::fixed, lane by lane.
template <class Weight>
HWY_INLINE Longs to_fixed(Longs bits, int top) {
  constexpr int kFraction = WeightBits<Weight>::kFractionBits;
  // Exponents are small, so the cheaper minimum and maximum of half lanes serve.
  const hn::Repartition<std::int32_t, decltype(kU64)> halves;
  const auto as_halves = [&](Longs v) HWY_ATTR { return hn::BitCast(halves, v); };
  const Longs one = hn::Set(kU64, 1);
  const Longs own =
      hn::BitCast(kU64, hn::Max(as_halves(hn::ShiftRight<kFraction>(bits)), as_halves(one)));
  const Longs digits = hn::Sub(bits, hn::ShiftLeft<kFraction>(hn::Sub(own, one)));
  const auto shift =
      hn::Min(as_halves(hn::Sub(hn::Set(kU64, top), own)), as_halves(hn::Set(kU64, 63)));
  return hn::Shr(hn::ShiftLeft<52 - kFraction>(digits), hn::BitCast(kU64, shift));
}

template <class Weight>
HWY_INLINE SectionSum sum(std::span<const Weight> weights) {
  using W = WeightBits<Weight>;
  const auto size = static_cast<std::uint32_t>(weights.size());
  const std::size_t whole = size / kLanes * kLanes;
  // The exponent is in the upper 32 bits. The sign above it leaves the verdict to the plain loop.
  std::uint32_t upper = 0;
  for (const Weight weight : weights) {
    const auto bits = std::bit_cast<typename W::Bits>(weight);
    upper = std::max(upper, static_cast<std::uint32_t>(bits >> (8 * (sizeof bits - 4))));
  }
  const auto largest = typename W::Bits{upper} << (8 * (sizeof(Weight) - 4));
  if (largest >= W::kFirstInvalid) return sum_section(weights.data(), size);
  const int top = W::exponent(largest);
  Longs sums = hn::Zero(kU64);
  for (std::size_t i = 0; i < whole; i += kLanes) {
    __builtin_prefetch(weights.data() + i + kSectionSize);
    sums = hn::Add(sums, to_fixed<Weight>(load_bits(&weights[i]), top));
  }
  std::uint64_t total = hn::GetLane(hn::SumOfLanes(kU64, sums));
  for (const Weight weight : weights.subspan(whole)) total += W::fixed(W::of(weight), top);
  return {total, top};
}

/// For each set of heavy lanes: the lights in order, then the heavies in reverse.
struct Orders {
  std::array<std::array<std::uint32_t, kLanes>, 1U << kLanes> lanes{};
  std::array<std::array<std::uint32_t, 2 * kLanes>, 1U << kLanes> half_lanes{};

  constexpr Orders() {
    for (std::uint32_t set = 0; set < lanes.size(); ++set) {
      std::size_t light = 0;
      std::size_t heavy = kLanes;
      for (std::uint32_t lane = 0; lane < kLanes; ++lane) {
        const std::size_t to = ((set >> lane) & 1) != 0 ? --heavy : light++;
        lanes[set][to] = lane;
        half_lanes[set][2 * to] = 2 * lane;
        half_lanes[set][(2 * to) + 1] = (2 * lane) + 1;
      }
    }
  }
};
constexpr Orders kOrders;

/// Totals::append for `size` items, a multiple of kLanes, whose integer weights sum to `given`.
HWY_INLINE Totals partition(const Lists& lists, const std::uint64_t* given, std::uint32_t first,
                            std::size_t size) {
  const hn::Repartition<std::uint32_t, decltype(kU64)> halves;
  std::uint32_t* const items = lists.items;
  std::uint64_t* const ends = lists.ends;
  const std::size_t top = lists.top;
  std::size_t heavies = 0;
  for (std::size_t i = 0; i < size; i += kLanes) {
    const Longs weights = hn::Sub(hn::LoadU(kU64, given + i + 1), hn::LoadU(kU64, given + i));
    const Longs deficits = hn::Sub(hn::Set(kU64, kRowMass), weights);
    std::array<std::uint8_t, 8> set{};
    hn::StoreMaskBits(kI64, hn::Lt(hn::BitCast(kI64, deficits), hn::Zero(kI64)), set.data());
    const Longs amounts = hn::BitCast(
        kU64, hn::TableLookupLanes(hn::BitCast(halves, deficits),
                                   hn::SetTableIndices(halves, kOrders.half_lanes[set[0]].data())));
    const auto names = hn::Add(hn::LoadU(kU32, kOrders.lanes[set[0]].data()),
                               hn::Set(kU32, first + static_cast<std::uint32_t>(i)));
    for (const std::size_t slot : {i - heavies, top - heavies - (kLanes - 1)}) {
      hn::StoreU(amounts, kU64, ends + slot);
      hn::StoreU(names, kU32, items + slot);
    }
    heavies += std::popcount(set[0]);
  }
  std::uint64_t deficit = 0;
  std::uint64_t excess = 0;
#pragma GCC unroll 4
  for (std::size_t i = 0; i < size - heavies; ++i) ends[i] = deficit += ends[i];
#pragma GCC unroll 4
  for (std::size_t j = 0; j < heavies; ++j) ends[top - j] = excess -= ends[top - j];
  return {static_cast<std::uint32_t>(size - heavies), static_cast<std::uint32_t>(heavies), deficit,
          excess};
}

/// Lists as many of the first weights as suits, and returns the sum of their fixed-point forms.
template <class Weight>
HWY_INLINE std::uint64_t fill_front(const Lists& lists, std::span<const Weight> weights,
                                    std::uint32_t first, int top, Scale scale, Totals& totals) {
  const std::size_t whole = weights.size() / kLanes * kLanes;
  // The steps are separate loops: some processors let no load pass a store to an unknown address.
  std::array<std::uint64_t, 1 + kSectionSize> given;  // NOLINT: the loops fill it
  given[0] = 0;
  for (std::size_t i = 0; i < whole; i += kLanes) {
    hn::StoreU(to_fixed<Weight>(load_bits(&weights[i]), top), kU64, &given[i + 1]);
  }
  std::uint64_t prefix = 0;
  for (std::size_t i = 0; i < whole; i += kLanes) {
    __builtin_prefetch(weights.data() + i + kSectionSize, 0, 2);
    for (std::size_t j = 1; j <= kLanes; ++j) given[i + j] = scale(prefix += given[i + j]);
  }
  totals = partition(lists, given.data(), first, whole);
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
HWY_INLINE Lists fill(Lists lists, std::span<const Weight> weights, std::uint32_t first,
                      SectionSum sum, std::uint64_t mass) {
  const Scale scale(sum.sum, mass);
  Totals totals{};
  const Rounder rounder(scale, fill_front(lists, weights, first, sum.exponent, scale, totals));
  list_weights(weights.data(), static_cast<std::uint32_t>(weights.size()), first, sum.exponent,
               rounder, totals, lists);
  return lists;
}

HWY_FLATTEN SectionSum sum_floats(std::span<const float> weights) { return sum(weights); }
HWY_FLATTEN SectionSum sum_doubles(std::span<const double> weights) { return sum(weights); }
HWY_FLATTEN Lists fill_floats(Lists lists, std::span<const float> weights, std::uint32_t first,
                              SectionSum sum, std::uint64_t mass) {
  return fill(lists, weights, first, sum, mass);
}
HWY_FLATTEN Lists fill_doubles(Lists lists, std::span<const double> weights, std::uint32_t first,
                               SectionSum sum, std::uint64_t mass) {
  return fill(lists, weights, first, sum, mass);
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

Lists SectionLists::fill(std::span<const float> weights, std::uint32_t first, SectionSum sum,
                         std::uint64_t mass) {
  return HWY_DYNAMIC_DISPATCH(fill_floats)(empty(), weights, first, sum, mass);
}

Lists SectionLists::fill(std::span<const double> weights, std::uint32_t first, SectionSum sum,
                         std::uint64_t mass) {
  return HWY_DYNAMIC_DISPATCH(fill_doubles)(empty(), weights, first, sum, mass);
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
  for (std::size_t s = 0; s < sections; ++s) masses[s] = rounder.next(sums[s].aligned(top, sections));
}

template void SectionPlan::make(std::span<const float>, int);
template void SectionPlan::make(std::span<const double>, int);

}  // namespace ldatrain::alias::cpu
#endif
