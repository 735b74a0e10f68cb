#pragma once

#include "lda/model/histograms.hpp"

namespace ldatrain::lda {

/// log p(w, z) / N, with the topics' and the documents' distributions integrated out.
double log_likelihood_per_token(const Histograms& histograms, const Priors& priors);

/// Moves alpha, topic by topic, and beta towards the values that maximise that likelihood, by
/// Minka's fixed-point iteration ("Estimating a Dirichlet distribution", 2000).
void learn_priors(const Histograms& histograms, Priors& priors, bool is_symmetric = false);

}  // namespace ldatrain::lda
