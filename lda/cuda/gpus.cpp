#include "lda/cuda/gpus.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "lda/cuda/common.hpp"
#include "lda/cuda/entry.hpp"

namespace ldatrain::lda::cuda {
namespace {

int current_gpu() {
  int gpu = 0;
  check(cudaGetDevice(&gpu), "finding the device");
  return gpu;
}

/// Zero if CUDA cannot start.
int gpu_count() {
  int count = 0;
  if (cudaGetDeviceCount(&count) == cudaSuccess) return count;
  static_cast<void>(cudaGetLastError());
  return 0;
}

bool is_gpu(int number) { return number >= 0 && number < gpu_count(); }

}  // namespace

void use_gpu(int gpu) { check(cudaSetDevice(gpu), fmt::format("choosing GPU {}", gpu)); }

std::string why_unusable(const DeviceOptions& device) {
  if (!device.gpus.empty() && is_gpu(device.gpus.front())) use_gpu(device.gpus.front());
  return alias::cuda::why_unusable();
}

std::vector<int> chosen_gpus(const DeviceOptions& device, const corpus::Team& team) {
  if (device.gpus.empty()) {
    return {team.size() == 1 ? current_gpu()
                             : static_cast<int>(team.rank()) % std::max(gpu_count(), 1)};
  }
  for (const int gpu : device.gpus) {
    const auto refuse = [&](std::string_view why) {
      throw corpus::InputError(fmt::format("train.devices lists GPU {}{}", gpu, why));
    };
    if (std::ranges::count(device.gpus, gpu) > 1) refuse(" twice; list each once");
    if (!is_gpu(gpu)) {
      refuse(fmt::format(
          ", but CUDA finds {}, numbered from 0; see nvidia-smi and CUDA_VISIBLE_DEVICES",
          gpu_count()));
    }
    if (const std::string why = why_unusable({.gpus = {gpu}}); !why.empty()) refuse(", but " + why);
  }
  return device.gpus;
}

}  // namespace ldatrain::lda::cuda
