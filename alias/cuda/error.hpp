#pragma once

#include <stdexcept>

namespace ldatrain::alias::cuda {

/// A CUDA call failed. The message says what was being done.
class DeviceError : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

}  // namespace ldatrain::alias::cuda
