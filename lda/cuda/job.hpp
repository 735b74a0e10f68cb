#pragma once

#include <algorithm>
#include <cstdint>
#include <vector>

#include "lda/trainer.hpp"

namespace ldatrain::lda::cuda {

/// What both phases of training know from the start.
struct Job {
  const Corpus& corpus;
  TrainOptions options;
  std::vector<std::uint64_t> word_sizes = anchored_sizes(corpus, options.anchors);
  std::size_t used_words = word_sizes.size() - std::ranges::count(word_sizes, 0);

  std::uint32_t words() const { return static_cast<std::uint32_t>(word_sizes.size()); }
};

}  // namespace ldatrain::lda::cuda
