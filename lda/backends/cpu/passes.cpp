#include "lda/backends/cpu/passes.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "lda/backends/cpu/passes.cpp"
#include <hwy/foreach_target.h>

#include "lda/backends/cpu/vectors-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace ldatrain::lda::cpu::HWY_NAMESPACE {
namespace {

std::size_t lane_count() { return lanes(); }

}  // namespace
}  // namespace ldatrain::lda::cpu::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace ldatrain::lda::cpu {

HWY_EXPORT(lane_count);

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

}  // namespace ldatrain::lda::cpu
#endif
