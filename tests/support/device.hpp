#pragma once

#include <gtest/gtest.h>

#include <string>

#include "alias/cuda/runtime.hpp"
#include "tests/ptx/control.hpp"

/// Tests of kernels link against either the PTX interpreter or the real runtime.
namespace ldatrain::testing {

/// Skips where there is no usable device, which in the interpreter would be a failure.
class DeviceTest : public ::testing::Test {
 protected:
  void SetUp() override {
    const std::string reason = alias::cuda::why_unusable();
    if (reason.empty()) return;
    ASSERT_EQ(ptx::control(), nullptr) << reason;
    GTEST_SKIP() << reason;
  }
};

/// Runs `body` under three orders of blocks, warps and streams; on a GPU, just three times.
template <class Body>
void under_each_schedule(const Body& body) {
  for (const std::uint64_t seed : {0, 1, 2}) {
    SCOPED_TRACE("schedule " + std::to_string(seed));
    if (ptx::control() != nullptr) ptx::control()->schedule = seed;
    body();
  }
}

}  // namespace ldatrain::testing
