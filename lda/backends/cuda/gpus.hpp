#pragma once

#include <string>
#include <vector>

#include "corpus/base/team.hpp"
#include "lda/sampling/options.hpp"

namespace ldatrain::lda::cuda {

/// Zero if CUDA cannot start.
int gpu_count();

/// A line each on the build, the driver and every GPU.
std::vector<std::string> describe_gpus();

/// Makes a GPU this thread's current one. The one before is not restored later, since choosing a
/// card takes memory on it, and it may be another job's.
void use_gpu(int gpu);

/// Those that the options list. With none, it is the current one, but a team's members on a
/// machine take its GPUs in turn. Throws InputError for a number that is repeated, or is no usable
/// GPU's.
std::vector<int> chosen_gpus(const DeviceOptions& device,
                             const corpus::Team& team = corpus::Team::alone());

}  // namespace ldatrain::lda::cuda
