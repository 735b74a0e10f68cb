#pragma once

#include <hwy/targets.h>

#include <cstdint>

namespace ldatrain::alias::cpu {

/// The target that "auto" means, of a set of Highway's targets that is not empty.
constexpr std::int64_t automatic_target(std::int64_t available) {
  // AVX-512 is up to 20% slower than AVX2 on a Zen 5.
  if ((available & HWY_AVX2) != 0) return HWY_AVX2;
  return available & -available;  // better targets have lower bits
}

/// The target that our kernels run on.
const hwy::ChosenTarget& chosen_target();

}  // namespace ldatrain::alias::cpu
