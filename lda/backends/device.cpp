#include "lda/backends/device.hpp"

#include <string>

#include "alias/cpu/simd.hpp"
#include "corpus/base/error.hpp"
#include "corpus/base/log.hpp"
#include "lda/backends/cuda/backend.hpp"

namespace ldatrain::lda {

void require_device(const DeviceOptions& device) {
  if (device.kind != Device::kCuda) return;
  if (const auto obstacle = cuda::find_obstacle(device)) {
    throw corpus::InputError(
        fmt::format("train.device is cuda, but {}, or set the device to cpu", obstacle->what()));
  }
}

void try_gpu(const DeviceOptions& device, int threads, const std::function<void()>& start) {
  require_device(device);
  std::string reason;
  if (device.kind == Device::kCpu) {
    reason = "that is what was asked for";
  } else if (const auto obstacle = cuda::find_obstacle(device)) {
    reason = obstacle->reason();
  } else {
    try {
      start();
      return;
    } catch (const cuda::TooLarge& error) {
      if (device.kind == Device::kCuda) throw;
      reason = error.reason();
    }
  }
  if (device.is_logged) log_cpu(threads, reason);
}

void log_cpu(int threads, std::string_view reason) {
  logger().info("device: the CPU ({} threads, {}), since {}", threads, alias::cpu::simd_level(),
                reason);
}

}  // namespace ldatrain::lda
