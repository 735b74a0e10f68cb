#pragma once

#include <optional>

#include "lda/infer/inference.hpp"
#include "lda/model/model.hpp"

namespace ldatrain::lda {

/// Perplexity by document completion (Wallach et al. 2009): the shares inferred from a random half
/// of each document predict its other half. `corpus` is in the model's vocabulary; words that
/// training never saw are left out. Unset if no document has two words left.
///
/// The result depends only on the model, the options and how often each bag of words occurs among
/// the documents, not on their order, the threads or the machine. A team calls it together.
/// With `features`, each document has its own alpha.
std::optional<double> held_out_perplexity(const Model& model, const Corpus& corpus, int threads,
                                          InferenceOptions options = {},
                                          const DocumentFeatures& features = {});

}  // namespace ldatrain::lda
