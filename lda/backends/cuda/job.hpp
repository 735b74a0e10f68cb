#pragma once

#include <cstdint>
#include <vector>

#include "lda/base/ranges.hpp"
#include "lda/base/threads.hpp"
#include "lda/model/histograms.hpp"
#include "lda/sampling/options.hpp"
#include "lda/sampling/team_counts.hpp"

namespace ldatrain::lda::cuda {

/// What both phases of training know from the start.
struct Job {
  /// One GPU's part of the two-pass iterations.
  struct Part {
    Range documents;
    std::uint64_t most_counts = 0;  ///< Non-zero n_wk of its own. Set only for several parts.
  };

  /// With no `known_share`, this calls the team.
  Job(const Corpus& documents, TrainOptions settings, const WordShare* known_share = nullptr);

  std::uint32_t words() const { return static_cast<std::uint32_t>(share.sizes.size()); }
  int threads() const { return resolve_threads(options.threads); }
  bool is_in_team() const { return corpus.team->size() > 1; }
  /// Whether one GPU has all the tokens.
  bool is_alone() const { return parts.size() == 1 && !is_in_team(); }

  const Corpus& corpus;
  TrainOptions options;  ///< Only a team's leader keeps the anchors.
  WordShare share;
  std::size_t used_words;
  std::vector<Part> parts;
  Histogram document_sizes;
};

}  // namespace ldatrain::lda::cuda
