#pragma once

#include <array>
#include <cstdint>
#include <span>
#include <vector>

#include "alias/psa.hpp"
#include "alias/scale.hpp"

/// Scaling and partitioning, a section at a time, vectorised for the processor at hand.
namespace ldatrain::alias::cpu {

template <class T>
std::span<T> section_of(std::span<T> items, std::size_t section) {
  return items.subspan(section * kSectionSize, section_size(items.size(), section));
}

/// What sum_section() gives.
SectionSum sum_vectorised(std::span<const float> weights);
SectionSum sum_vectorised(std::span<const double> weights);

/// Room for the lists of one section.
class SectionLists {
 public:
  /// Scales `weights` to `mass` in all, and lists them, numbered from `first`. The lists are sealed.
  Lists fill(std::span<const float> weights, std::uint32_t first, SectionSum sum,
             std::uint64_t mass);
  Lists fill(std::span<const double> weights, std::uint32_t first, SectionSum sum,
             std::uint64_t mass);

  Lists empty() { return {items_.data(), &ends_[1], kSlots - 1}; }

 private:
  /// A whole vector is stored at the end of each list, and must not reach the other.
  static constexpr std::uint32_t kSlots = kSectionSize + 8;

  std::array<std::uint32_t, kSlots> items_{};
  std::array<std::uint64_t, 1 + kSlots> ends_{};  ///< After the zero that pack_tiles() reads.
};

/// The sum and the mass of each section of a table.
struct SectionPlan {
  std::vector<SectionSum> sums;
  std::vector<std::uint64_t> masses;

  /// Throws Error for a bad weight, or if all are zero.
  template <class Weight>
  void make(std::span<const Weight> weights, int threads);
};

}  // namespace ldatrain::alias::cpu
