#pragma once

#include <cstdint>
#include <vector>

#include "lda/model/state.hpp"

namespace ldatrain::lda {

// All members of a team call these together.

/// Whether a step of EM costs much less than a sweep.
bool has_long_documents(const Corpus& corpus);

/// Whether a rare word tends to come again in its document, as in text and unlike in cells. EM fits
/// such bursts too closely.
bool has_bursts(const Corpus& corpus, int threads);

/// A topic for each token, drawn from a model that this many steps of EM have fitted.
///
/// On long documents a Gibbs sweep moves the model about as far as a step of EM, which costs far
/// less and can use momentum. Each member of a team fits the same model, to the counts of all. The
/// result does not depend on the team, the threads or the processor. docs/internals/sampler.md has
/// more.
std::vector<Topic> em_start(const Corpus& corpus, const Priors& priors, std::uint32_t steps,
                            std::uint64_t seed, int threads);

}  // namespace ldatrain::lda
