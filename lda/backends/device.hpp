#pragma once

#include <functional>
#include <string_view>

#include "lda/sampling/options.hpp"

namespace ldatrain::lda {

/// Throws InputError, with the reason, if a GPU is demanded and there is none to use.
void require_device(const DeviceOptions& device);

/// Calls `start` if a GPU is wanted and usable, and logs which device does the work and why.
/// For Device::kAuto, a job that `start` finds too large is left to the CPU and its `threads`.
void try_gpu(const DeviceOptions& device, int threads, const std::function<void()>& start);

/// Logs that the CPU does the work, and why.
void log_cpu(int threads, std::string_view reason);

}  // namespace ldatrain::lda
