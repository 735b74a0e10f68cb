#include "alias/cuda/compiled_code.hpp"

#include <algorithm>

namespace ldatrain::alias::cuda {
namespace {

/// The kernels need Volta's warp instructions. CUDA 13 no longer compiles for Volta itself.
constexpr int kOldestArchitecture = 70;
constexpr int kOldestArchitectureOfCuda13 = 75;

std::string architecture_names(const std::vector<int>& architectures) {
  std::string names;
  for (const int architecture : architectures) {
    names += (names.empty() ? "sm_" : " sm_") + std::to_string(architecture);
  }
  return names.empty() ? "none" : names;
}

}  // namespace

std::string version_name(int version) {
  return std::to_string(version / 1000) + "." + std::to_string(version % 1000 / 10);
}

CompiledCode CompiledCode::of_this_build() {
  return {CUDART_VERSION, {LDATRAIN_MACHINE_CODE}, {LDATRAIN_PTX}};
}

std::string CompiledCode::describe() const {
  return "CUDA " + version_name(toolkit) + ", machine code for " +
         architecture_names(machine_code) + ", PTX for " + architecture_names(ptx);
}

std::optional<Obstacle> CompiledCode::refuses_driver(int driver) const {
  if (driver / 1000 >= toolkit / 1000) return std::nullopt;
  return Obstacle{"the NVIDIA driver is too old: it has CUDA " + version_name(driver) + ", and " +
                      version_name(toolkit / 1000 * 1000) + " is needed",
                  driver / 1000 >= 12 ? "update it, or build with a CUDA " +
                                            std::to_string(driver / 1000) + " toolkit"
                                      : "update it"};
}

// Machine code runs on its own and later minor architectures, with any driver of the toolkit's
// major version. PTX runs on any later architecture, but the driver must be as new as the toolkit.
std::optional<Obstacle> CompiledCode::refuses_gpu(int driver, int architecture,
                                                  const std::string& name) const {
  if (architecture < kOldestArchitecture) {
    return Obstacle{"the GPU, " + name + ", is too old: sm_70 (Volta) or newer is needed", ""};
  }
  const auto is_not_newer = [&](int built) { return built <= architecture; };
  const auto runs_as_it_is = [&](int built) {
    return is_not_newer(built) && built / 10 == architecture / 10;
  };
  // With neither list, the architectures were given to the compiler in some other way.
  if (std::ranges::any_of(machine_code, runs_as_it_is) || (machine_code.empty() && ptx.empty())) {
    return std::nullopt;
  }
  const std::string build_again =
      "build again with CUDAARCHS=" + std::to_string(architecture) +
      (architecture < kOldestArchitectureOfCuda13 ? " and a CUDA 12 toolkit" : "");
  if (std::ranges::none_of(ptx, is_not_newer)) {
    return Obstacle{"this build has no code for the GPU, " + name + ": it has " + describe(),
                    build_again};
  }
  if (driver / 10 >= toolkit / 10) return std::nullopt;
  return Obstacle{"this build has no machine code for the GPU, " + name +
                      ", and a driver with CUDA " + version_name(driver) +
                      " cannot compile the PTX of CUDA " + version_name(toolkit),
                  "update the driver, or " + build_again};
}

}  // namespace ldatrain::alias::cuda
