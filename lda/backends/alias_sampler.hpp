#pragma once

#include <memory>
#include <span>

#include "lda/sampling/backend.hpp"
#include "lda/sampling/options.hpp"

/// The alias sampler's entries in kSamplers.
namespace ldatrain::lda {

void require_alias_memory(const Corpus& corpus, const TrainOptions& options, int threads);

/// On a GPU if the options and the machine allow it, and otherwise on the CPU.
std::unique_ptr<Backend> make_alias_sampler(const Corpus& corpus, const TrainOptions& options,
                                            int threads, std::span<const Token> start);

}  // namespace ldatrain::lda
