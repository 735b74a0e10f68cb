#include "lda/base/threads.hpp"

#include <omp.h>

#include <algorithm>
#include <cstdint>

#include "corpus/base/control_group.hpp"

namespace ldatrain::lda {

int resolve_threads(int requested) {
  if (requested > 0) return requested;
  return static_cast<int>(
      std::min<std::uint64_t>(omp_get_max_threads(), corpus::group_limits().cores));
}

}  // namespace ldatrain::lda
