#pragma once

#include <optional>
#include <string>
#include <vector>

#include "alias/cuda/runtime.hpp"

namespace ldatrain::alias::cuda {

/// The forms in which a program holds its kernels. Architectures are written as 75 for sm_75, and
/// CUDA versions as 12040 for 12.4.
struct CompiledCode {
  int toolkit;
  std::vector<int> machine_code;
  std::vector<int> ptx;

  static CompiledCode of_this_build();

  /// Such as "CUDA 13.0, machine code for sm_75 sm_80, PTX for sm_80".
  std::string describe() const;
  /// Unset if the runtime can start with a driver of this CUDA version.
  std::optional<Obstacle> refuses_driver(int driver) const;
  /// Unset if that driver can run the kernels on the GPU `name`.
  std::optional<Obstacle> refuses_gpu(int driver, int architecture, const std::string& name) const;
};

/// Such as "12.4".
std::string version_name(int version);

}  // namespace ldatrain::alias::cuda
