#include "lda/base/threads.hpp"

#include <omp.h>

#include <algorithm>
#include <cstdint>
#include <fstream>

namespace ldatrain::lda {

int resolve_threads(int requested) {
  if (requested > 0) return requested;
  std::int64_t threads = omp_get_max_threads();
  std::int64_t quota = 0;
  std::int64_t period = 0;
  if (std::ifstream("/sys/fs/cgroup/cpu.max") >> quota >> period && quota > 0 && period > 0) {
    threads = std::min(threads, (quota + period - 1) / period);
  }
  return static_cast<int>(threads);
}

}  // namespace ldatrain::lda
