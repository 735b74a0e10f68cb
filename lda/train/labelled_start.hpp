#pragma once

#include <vector>

#include "lda/sampling/options.hpp"
#include "lda/sampling/sampler_math.hpp"

namespace ldatrain::lda {

/// A random start in which each token has a topic that its document's labels allow.
std::vector<Token> labelled_start(const Corpus& corpus, const TrainOptions& options);

}  // namespace ldatrain::lda
