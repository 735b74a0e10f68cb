#include "alias/cuda/compiled_code.hpp"

#include <gmock/gmock.h>

#include <string>

namespace ldatrain::alias::cuda {
namespace {

/// Empty if the kernels can run.
std::string refusal_of(const CompiledCode& code, int driver, int architecture) {
  auto obstacle = code.refuses_driver(driver);
  if (!obstacle) obstacle = code.refuses_gpu(driver, architecture, "a card");
  return obstacle ? obstacle->reason + "; " + obstacle->hint : "";
}

TEST(CompiledCode, MachineCodeNeedsOnlyTheToolkitsMajorVersion) {
  const CompiledCode code{12090, {70, 80, 120}, {120}};
  for (const int architecture : {70, 75, 80, 89, 121}) {
    EXPECT_EQ(refusal_of(code, 12000, architecture), "");
    EXPECT_EQ(refusal_of(code, 13000, architecture), "");
  }
  EXPECT_THAT(refusal_of(code, 11080, 80), ::testing::HasSubstr("has CUDA 11.8, and 12.0 is"));
  EXPECT_THAT(refusal_of({13010, {75}, {75}}, 12040, 75),
              ::testing::HasSubstr("build with a CUDA 12 toolkit"));
}

TEST(CompiledCode, PtxNeedsADriverAsNewAsTheToolkit) {
  const CompiledCode code{12050, {75}, {75}};
  EXPECT_EQ(refusal_of(code, 12050, 80), "");
  EXPECT_EQ(refusal_of(code, 12040, 75), "");
  EXPECT_THAT(refusal_of(code, 12040, 80),
              ::testing::ContainsRegex("CUDA 12.4 cannot compile.*12.5.*CUDAARCHS=80"));
}

TEST(CompiledCode, NoCodeRunsOnAnEarlierArchitecture) {
  const CompiledCode code{13000, {75, 86}, {86}};
  EXPECT_THAT(refusal_of(code, 13000, 80), ::testing::HasSubstr("no code for the GPU"));
  EXPECT_THAT(refusal_of(code, 13000, 70), ::testing::HasSubstr("=70 and a CUDA 12 toolkit"));
  EXPECT_THAT(refusal_of(code, 13000, 61), ::testing::HasSubstr("too old"));
}

}  // namespace
}  // namespace ldatrain::alias::cuda
