#include <stdexcept>

#include "bench/alias/harness.hpp"

namespace ldatrain::alias::bench {

std::string find_gpu() { throw std::runtime_error("this build has no CUDA"); }
void add_cuda(Workload /*workload*/) {}

}  // namespace ldatrain::alias::bench
