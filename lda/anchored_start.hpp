#pragma once

#include <vector>

#include "lda/trainer.hpp"

namespace ldatrain::lda {

/// The usual start, but that an anchored word's tokens are in its anchors' topics, and bring some
/// of their documents' other tokens along. Alone, they would be outvoted.
std::vector<Token> anchored_start(const Corpus& corpus, const TrainOptions& options);

}  // namespace ldatrain::lda
