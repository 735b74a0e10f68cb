#include "lda/device.hpp"

#include <string>

#include "alias/cpu/simd.hpp"
#include "corpus/error.hpp"
#include "corpus/log.hpp"
#include "lda/cuda/entry.hpp"

namespace ldatrain::lda {

void require_device(const DeviceOptions& device) {
  if (device.kind != Device::kCuda) return;
  if (const std::string reason = cuda::why_unusable(device); !reason.empty()) {
    throw corpus::InputError("train.device is cuda, but " + reason + ", or set the device to cpu");
  }
}

void try_gpu(const DeviceOptions& device, int threads, const std::function<void()>& start) {
  require_device(device);
  std::string reason =
      device.kind == Device::kCpu ? "that is what was asked for" : cuda::why_unusable(device);
  if (reason.empty()) {
    try {
      start();
      return;
    } catch (const cuda::TooLarge& error) {
      if (device.kind == Device::kCuda) throw;
      reason = error.what();
    }
  }
  // What follows a semicolon is the cure, which nobody has asked for here.
  spdlog::info("device: the CPU ({} threads, {}), since {}", threads, alias::cpu::simd_level(),
               reason.substr(0, reason.find(';')));
}

}  // namespace ldatrain::lda
