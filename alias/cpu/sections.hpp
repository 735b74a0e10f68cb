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

/// Until an item is packed, its row holds its integer weight: for a light, that is its threshold.
inline Row waiting_row(std::uint64_t weight) {
  return {static_cast<std::uint32_t>(weight), static_cast<std::uint32_t>(weight >> 32)};
}
inline std::uint64_t waiting_weight(Row row) {
  return (std::uint64_t{row.alias} << 32) | row.threshold;
}

/// A section, with its part of the table's mass.
template <class Weight>
struct Section {
  std::span<const Weight> weights;
  std::uint32_t first;  ///< Its first item.
  SectionSum sum;
  std::uint64_t mass;
};

/// Room for the lists of one section.
class alignas(64) SectionLists {
 public:
  /// Gives sealed lists of the section's items, and makes their rows in the table waiting ones.
  Lists fill(const Section<float>& section, Row* rows);
  Lists fill(const Section<double>& section, Row* rows);

  Lists empty() { return {items_.data(), &ends_[1], kSlots - 1}; }

 private:
  /// A whole vector is stored at the end of each list, and must not reach the other.
  static constexpr std::uint32_t kSlots = kSectionSize + 8;

  std::array<std::uint32_t, kSlots> items_{};
  std::array<std::uint64_t, 1 + kSlots> ends_{};  ///< After the zero that pack_tile() reads.
};

/// The sum and the mass of each section of a table.
struct SectionPlan {
  std::vector<SectionSum> sums;
  std::vector<std::uint64_t> masses;
  /// A fixed-point weight that kGreedyThreshold items of a full section reach, or zero.
  std::vector<std::uint64_t> large;

  /// Throws Error for a bad weight, or if all are zero.
  template <class Weight>
  void make(std::span<const Weight> weights, int threads);

  /// If PSA+ is sure to pack this section greedily and to leave only lights, their deficit.
  /// Otherwise zero.
  std::uint64_t certain_deficit(std::size_t section) const;
};

}  // namespace ldatrain::alias::cpu
