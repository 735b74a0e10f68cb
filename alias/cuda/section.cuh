#pragma once

#include <cstdint>

#include "alias/cuda/batch_layout.hpp"
#include "alias/cuda/group.cuh"
#include "alias/fault.hpp"
#include "alias/psa.hpp"

/// The steps of construction that one group of threads takes in shared memory.
namespace ldatrain::alias::cuda {

/// A table's number and its fault in one word, so that atomicMin keeps the first table's.
struct Status {
  static constexpr std::uint64_t kGood = ~std::uint64_t{0};
  /// The number of a table that is not part of a batch.
  static constexpr std::uint64_t kAlone = kMaxTables;

  std::uint64_t code;

  __device__ void report(std::uint64_t table, Fault fault) {
    atomicMin(as_atomic(&code), (table << 35) |
                                    (std::uint64_t{static_cast<std::uint8_t>(fault.kind)} << 32) |
                                    (fault.number < kMaxItems ? fault.number : kMaxItems));
  }

  std::string message() const {
    const Fault fault{static_cast<Fault::Kind>((code >> 32) & 7), code & kMaxItems};
    return code >> 35 == kAlone ? fault.message() : fault.message(code >> 35);
  }
};

/// Counts lights, in the upper bits of a sum, and adds up their deficits. One scan of these sums
/// gives each thread the Totals to go on from.
struct LightSum {
  static constexpr std::uint64_t kOneLight = std::uint64_t{1} << 48;

  __device__ static std::uint64_t of(std::uint64_t weight) {
    return weight <= kRowMass ? kOneLight + kRowMass - weight : 0;
  }
  __device__ static std::uint32_t lights(std::uint64_t sum) {
    return static_cast<std::uint32_t>(sum / kOneLight);
  }
  /// Of the first `items` items, whose integer weights add up to `mass`.
  __device__ static Totals totals(std::uint64_t sum, std::uint32_t items, std::uint64_t mass) {
    const std::uint64_t deficit = sum % kOneLight;
    return {lights(sum), items - lights(sum), deficit,
            deficit + mass - (std::uint64_t{items} * kRowMass)};
  }
};

/// A group that takes sections of up to kThreads x kPerThread items. Calls are collective.
template <std::uint32_t kThreads, std::uint32_t kPerThread>
class SectionGroup : public Group<kThreads> {
  using Base = Group<kThreads>;

 public:
  static constexpr std::uint32_t kItems = kThreads * kPerThread;
  using Base::rank;

  struct Storage {
    Base::Storage group;
    std::uint64_t ends[kItems + 1];
    std::uint32_t items[kItems + 1];
  };

  __device__ explicit SectionGroup(Storage& storage) : Base(storage.group), storage_(storage) {}

  /// What sum_section() gives.
  template <class Weight>
  __device__ SectionSum sum_weights(const Weight* weights, std::uint32_t size) const {
    using W = WeightBits<Weight>;
    typename W::Bits bits[kPerThread];
    typename W::Bits largest = 0;
    for (std::uint32_t k = 0; k < kPerThread; ++k) {
      const std::uint32_t i = rank() + (k * kThreads);
      bits[k] = i < size ? W::of(weights[i]) : 0;
      largest = ::max(largest, bits[k]);
    }
    largest = static_cast<W::Bits>(Base::max(largest));
    if (largest >= W::kFirstInvalid) return {0, kInvalidSection};
    std::uint64_t sum = 0;
    for (const auto weight : bits) sum += W::fixed(weight, W::exponent(largest));
    return {Base::sum(sum).all, W::exponent(largest)};
  }

  /// Shares a table's mass among its sections. False, with a report, if the weights have a fault.
  template <class Weight>
  __device__ bool plan(const Weight* weights, std::uint32_t size, const SectionSum* sums,
                       std::uint64_t* masses, Status* status, std::uint64_t table) const {
    const auto sections = static_cast<std::uint32_t>(section_count(size));
    int top = 0;
    std::uint32_t from_invalid = 0;  // the sections from the first invalid one on
    for (std::uint32_t s = rank(); s < sections; s += kThreads) {
      top = ::max(top, sums[s].magnitude());
      if (sums[s].exponent == kInvalidSection) from_invalid = ::max(from_invalid, sections - s);
    }
    const std::uint64_t verdict = Base::max((std::uint64_t{from_invalid} << 32) | top);
    if (verdict == 0 || verdict >> 32 != 0) {
      const std::uint64_t first = (sections - (verdict >> 32)) * kSectionSize;
      if (rank() == 0) {
        status->report(table, verdict == 0 ? Fault{Fault::Kind::kAllZero, size}
                                           : find_fault(weights + first, size - first, first));
      }
      return false;
    }
    top = static_cast<int>(verdict);

    std::uint64_t total = 0;
    for (std::uint32_t s = rank(); s < sections; s += kThreads)
      total += sums[s].aligned(top, sections);
    const Scale scale(Base::sum(total).all, std::uint64_t{size} * kRowMass);
    std::uint64_t before = 0;
    for (std::uint32_t s = rank(); s - rank() < sections; s += kThreads) {
      const std::uint64_t own = s < sections ? sums[s].aligned(top, sections) : 0;
      const auto prefix = Base::sum(own);
      if (s < sections) masses[s] = Rounder(scale, before + prefix.before).next(own);
      before += prefix.all;
    }
    return true;
  }

  /// Scales a section to `mass` in all, and lists its items, numbered from `first`. The lists are
  /// sealed, and last until the next call.
  template <class Weight>
  __device__ Lists fill(const Weight* weights, std::uint32_t size, std::uint32_t first,
                        SectionSum sum, std::uint64_t mass) const {
    using W = WeightBits<Weight>;
    const std::uint32_t mine = rank() * kPerThread;
    std::uint64_t values[kPerThread];
    std::uint64_t fixed = 0;
    for (std::uint32_t k = 0; k < kPerThread; ++k) {
      values[k] = mine + k < size ? W::fixed(W::of(weights[mine + k]), sum.exponent) : 0;
      fixed += values[k];
    }
    Rounder rounder(Scale(sum.sum, mass), Base::sum(fixed).before);
    const std::uint64_t mass_before = rounder.given();

    std::uint64_t lacking = 0;
    for (std::uint32_t k = 0; k < kPerThread; ++k) {
      values[k] = rounder.next(values[k]);
      if (mine + k < size) lacking += LightSum::of(values[k]);
    }
    const auto lights = Base::sum(lacking);
    Totals totals = LightSum::totals(lights.before, mine, mass_before);

    const std::uint32_t all_lights = LightSum::lights(lights.all);
    const Lists lists{storage_.items, storage_.ends, kItems, all_lights, size - all_lights};
    for (std::uint32_t k = 0; k < kPerThread; ++k) {
      if (mine + k < size) totals.append(lists, first + mine + k, values[k]);
    }
    if (rank() == 0) lists.seal();
    Base::sync();
    return lists;
  }

  /// Writes the first `count` rows of sealed lists, wherever they lie: a split for each thread.
  __device__ void pack_rows(const Lists& lists, std::uint32_t count, Row* rows) const {
    const std::uint32_t each = (count + kThreads - 1) / kThreads;
    pack(lists, rank() * each, ::min((rank() + 1) * each, count), rows);
  }

  /// PSA+'s greedy packing, if `greedy`. It ends where a sequential sweep would.
  __device__ Split pack_greedily(const Lists& lists, bool greedy, Row* rows) const {
    const Split end = greedy ? greedy_end(lists) : Split{0, 0};
    pack_rows(lists, end.light + end.heavy, rows);
    return end;
  }

 private:
  Storage& storage_;
};

/// The block that takes a whole section.
using SectionBlock = SectionGroup<256, kSectionSize / 256>;

}  // namespace ldatrain::alias::cuda
