#pragma once

#include <cstdint>
#include <vector>

#include "lda/model/state.hpp"

namespace ldatrain::lda {

/// A topic for each token, drawn from a model that this many steps of EM have fitted.
///
/// On long documents a Gibbs sweep moves the model about as far as a step of EM, which costs far
/// less and can use momentum. It needs one process, and at most kMostDenseTopics. The result does
/// not depend on the threads or the processor. docs/mallet.md has more.
std::vector<Topic> em_start(const Corpus& corpus, const Priors& priors, std::uint32_t steps,
                            std::uint64_t seed, int threads);

}  // namespace ldatrain::lda
