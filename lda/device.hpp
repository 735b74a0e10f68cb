#pragma once

#include <array>
#include <cstdint>
#include <functional>
#include <optional>
#include <string_view>
#include <vector>

namespace ldatrain::lda {

enum class Device : std::uint8_t { kAuto, kCpu, kCuda };
inline constexpr std::array<std::string_view, 3> kDeviceNames = {"auto", "cpu", "cuda"};

/// Where the work runs. No result depends on it.
struct DeviceOptions {
  Device kind = Device::kAuto;
  /// The most bytes to allocate on a GPU. Unset: nearly all that is free.
  std::optional<std::uint64_t> memory = {};
  /// The GPUs that share the training, by their CUDA numbers. None: the current one.
  std::vector<int> gpus = {};
};

/// Throws InputError, with the reason, if a GPU is demanded and there is none to use.
void require_device(const DeviceOptions& device);

/// Calls `start` if a GPU is wanted and usable, and logs which device does the work and why.
/// For Device::kAuto, a job that `start` finds too large is left to the CPU and its `threads`.
void try_gpu(const DeviceOptions& device, int threads, const std::function<void()>& start);

}  // namespace ldatrain::lda
