#pragma once

#include <cstdint>
#include <span>

#include "lda/backends/cuda/counts/histogram.hpp"
#include "lda/backends/cuda/counts/word_counts.hpp"
#include "lda/sampling/alpha_rows.hpp"

namespace ldatrain::lda::cuda {

/// The part of a GPU's memory that two-pass iterations and sweeps share.
struct CommonTables {
  cudaStream_t stream;
  /// n_wk of the two-pass iterations, from which the sweeps start. Its topics are the chain's.
  KnownCounts counts;
  std::span<std::uint64_t> topic_totals;
  std::span<Anchor> anchors;
  HistogramMemory histograms;
  CountReader reader;
  AlphaRowsView alpha_rows = {};  ///< For the sweeps.
};

}  // namespace ldatrain::lda::cuda
