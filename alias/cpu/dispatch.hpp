#pragma once

#include <hwy/highway.h>

#include "alias/cpu/chosen_target.hpp"

// Highway keeps one choice of target for the whole process, which belongs to the program that
// links us. In every file of our kernels, dispatch follows use_simd() instead.
#if !HWY_IDE && (HWY_TARGETS & (HWY_TARGETS - 1)) != 0
#undef HWY_DYNAMIC_DISPATCH
#define HWY_DYNAMIC_DISPATCH(name) \
  (*HWY_DISPATCH_TABLE(name)[::ldatrain::alias::cpu::chosen_target().GetIndex()])
#endif
