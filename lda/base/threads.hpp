#pragma once

namespace ldatrain::lda {

/// `requested` if it is positive. Otherwise the cores that this process may use, by its affinity
/// mask, OMP_NUM_THREADS and its container's quota.
int resolve_threads(int requested);

}  // namespace ldatrain::lda
