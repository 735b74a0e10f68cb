#pragma once

#include <gtest/gtest.h>

#include <string>

#include "alias/cpu/simd.hpp"

namespace ldatrain::testing {

template <class Body>
void at_every_simd_level(const Body& body) {
  for (const std::string& level : alias::cpu::simd_levels()) {
    SCOPED_TRACE(alias::cpu::use_simd(level));
    body();
  }
  alias::cpu::use_simd("auto");
}

}  // namespace ldatrain::testing
