#pragma once

#include <memory>
#include <vector>

#include "lda/sampling/backend.hpp"
#include "lda/sampling/options.hpp"

namespace ldatrain::lda::cpu {

/// Dense sweeps on the CPU, from the topic of each token, for at most kMostDenseTopics. `corpus`
/// must outlive the result.
std::unique_ptr<Backend> make_dense_backend(const Corpus& corpus, const TrainOptions& options,
                                            int threads, std::vector<Topic> start);

}  // namespace ldatrain::lda::cpu
