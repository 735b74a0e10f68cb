#pragma once

#include <vector>

#include "lda/sampling/options.hpp"
#include "lda/sampling/sampler_math.hpp"

namespace ldatrain::lda {

/// A random start in which each anchored word's tokens are in its anchors' topics. Some other
/// tokens of their documents start there too, or the documents would soon draw the word away.
std::vector<Token> anchored_start(const Corpus& corpus, const TrainOptions& options);

}  // namespace ldatrain::lda
