#include "lda/backends/cuda/gpus.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "alias/cuda/compiled_code.hpp"
#include "lda/backends/cuda/backend.hpp"
#include "lda/backends/cuda/primitives/common.hpp"

namespace ldatrain::lda::cuda {
namespace {

int current_gpu() {
  int gpu = 0;
  check(cudaGetDevice(&gpu), "finding the device");
  return gpu;
}

bool is_gpu(int number) { return number >= 0 && number < gpu_count(); }

}  // namespace

int gpu_count() {
  int count = 0;
  if (cudaGetDeviceCount(&count) == cudaSuccess) return count;
  static_cast<void>(cudaGetLastError());
  return 0;
}

std::vector<std::string> describe_gpus() {
  int driver = 0;
  check(cudaDriverGetVersion(&driver), "asking for the driver's version");
  std::vector<std::string> lines = {
      "Build: " + alias::cuda::CompiledCode::of_this_build().describe(),
      driver == 0 ? "Driver: none" : "Driver: CUDA " + alias::cuda::version_name(driver)};
  for (int gpu = 0; gpu < gpu_count(); ++gpu) {
    cudaDeviceProp card{};
    check(cudaGetDeviceProperties(&card, gpu), "reading the device's properties");
    lines.push_back(fmt::format("GPU {}: {}, sm_{}{}, {} multiprocessors, {} MiB", gpu, card.name,
                                card.major, card.minor, card.multiProcessorCount,
                                card.totalGlobalMem >> 20));
  }
  return lines;
}

void use_gpu(int gpu) { check(cudaSetDevice(gpu), fmt::format("choosing GPU {}", gpu)); }

std::optional<GpuError> find_obstacle(const DeviceOptions& device) {
  if (!device.gpus.empty() && is_gpu(device.gpus.front())) use_gpu(device.gpus.front());
  const auto obstacle = alias::cuda::find_obstacle();
  if (!obstacle) return std::nullopt;
  return GpuError(obstacle->reason, obstacle->hint);
}

std::vector<int> chosen_gpus(const DeviceOptions& device, const corpus::Team& team) {
  if (device.gpus.empty()) {
    return {team.size() == 1 ? current_gpu()
                             : static_cast<int>(team.local_rank()) % std::max(gpu_count(), 1)};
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
    if (const auto obstacle = find_obstacle({.gpus = {gpu}})) {
      refuse(fmt::format(", but {}", obstacle->what()));
    }
  }
  return device.gpus;
}

}  // namespace ldatrain::lda::cuda
