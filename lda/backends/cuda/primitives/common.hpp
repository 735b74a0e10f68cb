#pragma once

#include <nvtx3/nvToolsExt.h>

#include "alias/cuda/runtime.hpp"

namespace ldatrain::lda::cuda {

using alias::cuda::Arena;
using alias::cuda::check;
using alias::cuda::copy;
using alias::cuda::download;
using alias::cuda::fill_bytes;

/// Names the work that is queued while it lives, for a profiler.
class Phase {
 public:
  explicit Phase(const char* name) { nvtxRangePushA(name); }
  Phase(const Phase&) = delete;
  Phase& operator=(const Phase&) = delete;
  ~Phase() { nvtxRangePop(); }
};

template <class T>
void send(const std::vector<T>& values, T* to, cudaStream_t stream) {
  copy(values.data(), values.size(), to, stream);
}

/// Alpha on the device, as floats. It is sent only when it has changed.
class DeviceAlpha {
 public:
  void set(const std::vector<double>& alpha, float* to, cudaStream_t stream) {
    if (alpha == sent_) return;
    sent_ = alpha;
    send(std::vector<float>(alpha.begin(), alpha.end()), to, stream);
  }

 private:
  std::vector<double> sent_;
};

}  // namespace ldatrain::lda::cuda
