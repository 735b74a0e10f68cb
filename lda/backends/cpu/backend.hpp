#pragma once

#include <cstdint>
#include <memory>

#include "lda/sampling/backend.hpp"
#include "lda/sampling/options.hpp"
#include "lda/sampling/team_counts.hpp"

namespace ldatrain::lda::cpu {

/// The alias sampler on the CPU. `corpus` must outlive it.
std::unique_ptr<Backend> make_backend(const Corpus& corpus, const TrainOptions& options,
                                      int threads, std::span<const Token> start = {},
                                      const WordShare* share = nullptr);

}  // namespace ldatrain::lda::cpu
