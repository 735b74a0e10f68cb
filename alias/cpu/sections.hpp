#pragma once

#include <algorithm>
#include <array>
#include <cstdint>
#include <span>
#include <vector>

#include "alias/psa.hpp"
#include "alias/scale.hpp"

/// The steps of construction that work on one section of weights.
namespace ldatrain::alias::cpu {

constexpr std::size_t section_count(std::size_t items) {
  return (items + kSectionSize - 1) / kSectionSize;
}

template <class T>
std::span<T> section_of(std::span<T> items, std::size_t section) {
  const std::span<T> rest = items.subspan(section * kSectionSize);
  return rest.first(std::min<std::size_t>(rest.size(), kSectionSize));
}

/// The exponent of a section that holds a negative, infinite or NaN weight.
inline constexpr int kInvalidSection = -1;

template <class Weight>
SectionSum sum_section(std::span<const Weight> weights) {
  using W = WeightBits<Weight>;
  typename W::Bits largest = 0;
  for (const Weight weight : weights) largest = std::max(largest, W::of(weight));
  if (largest >= W::kFirstInvalid) return {0, kInvalidSection};
  SectionSum section{0, W::exponent(largest)};
  for (const Weight weight : weights) section.sum += W::fixed(W::of(weight), section.exponent);
  return section;
}

/// Calls `take(i, integer weight)` for each item of a section that gets `mass` in all.
template <class Weight, class Take>
void scale_section(std::span<const Weight> weights, SectionSum section, std::uint64_t mass,
                   const Take& take) {
  using W = WeightBits<Weight>;
  const Scale scale(section.sum, mass);
  std::uint64_t prefix = 0;
  std::uint64_t given = 0;
  for (std::uint32_t i = 0; i < weights.size(); ++i) {
    prefix += W::fixed(W::of(weights[i]), section.exponent);
    const std::uint64_t next = scale(prefix);
    take(i, next - given);
    given = next;
  }
}

/// Room for the light and heavy lists of one section.
class SectionLists {
 public:
  ItemList light() { return {light_items_.data(), light_prefix_.data(), lights_}; }
  ItemList heavy() { return {heavy_items_.data(), heavy_prefix_.data(), heavies_}; }

  /// Scales and partitions `weights`, whose items are numbered from `first`, and seals the lists.
  template <class Weight>
  void fill(std::span<const Weight> weights, std::uint32_t first, SectionSum section,
            std::uint64_t mass) {
    std::size_t lights = 0;
    std::size_t heavies = 0;
    std::uint64_t deficit = 0;
    std::uint64_t excess = 0;
    // Each item is written to both lists and kept in one, since a branch would be a coin toss.
    scale_section(weights, section, mass, [&](std::uint32_t i, std::uint64_t weight) {
      const std::uint64_t is_heavy = weight > kRowMass ? 1 : 0;
      const std::uint64_t surplus = weight - kRowMass;
      light_items_[lights] = heavy_items_[heavies] = first + i;
      light_prefix_[lights] = deficit;
      heavy_prefix_[heavies] = excess;
      deficit -= surplus & (is_heavy - 1);
      excess += surplus & (0 - is_heavy);
      heavies += is_heavy;
      lights += 1 - is_heavy;
    });
    light_prefix_[lights] = deficit;
    heavy_prefix_[heavies] = excess;
    lights_ = static_cast<std::uint32_t>(lights);
    heavies_ = static_cast<std::uint32_t>(heavies);
    seal(light(), heavy());
  }

 private:
  static constexpr std::size_t kRoom = kSectionSize + 2;
  std::array<std::uint32_t, kRoom> light_items_{};
  std::array<std::uint32_t, kRoom> heavy_items_{};
  std::array<std::uint64_t, kRoom> light_prefix_{};
  std::array<std::uint64_t, kRoom> heavy_prefix_{};
  std::uint32_t lights_ = 0;
  std::uint32_t heavies_ = 0;
};

/// The sum and the mass of each section of a table.
struct SectionPlan {
  std::vector<SectionSum> sums;
  std::vector<std::uint64_t> masses;

  /// Throws Error if `weights` make no table.
  template <class Weight>
  void make(std::span<const Weight> weights, int threads);
};

}  // namespace ldatrain::alias::cpu
