#pragma once

#include <span>
#include <string>
#include <vector>

#include "lda/model/model.hpp"

namespace ldatrain::lda {

/// For each topic, the pair of its top words that its tokens most often form; or else its two best
/// words. No two topics get the same pair. `topics` are those of the tokens of `corpus`. The
/// members of a team call it together.
std::vector<std::string> suggest_names(const Model& model, const Corpus& corpus,
                                       std::span<const Topic> topics, int threads);

}  // namespace ldatrain::lda
