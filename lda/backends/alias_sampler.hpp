#pragma once

#include <memory>
#include <span>
#include <vector>

#include "lda/sampling/backend.hpp"
#include "lda/sampling/options.hpp"

/// The entries in kSamplers of the alias sampler, and of the default sampler that builds on it.
namespace ldatrain::lda {

void require_alias_memory(const Corpus& corpus, const TrainOptions& options, int threads);
void require_auto_memory(const Corpus& corpus, const TrainOptions& options, int threads);

/// On a GPU if the options and the machine allow it, and otherwise on the CPU.
std::unique_ptr<Backend> make_alias_sampler(const Corpus& corpus, const TrainOptions& options,
                                            int threads, std::span<const Token> start);

/// Dense sweeps from the topic of each token, on a GPU if the options and the machine allow it and
/// there is no team. They come in mid-run, so a GPU that is too small is a warning and no error.
std::unique_ptr<Backend> make_dense_sampler(const Corpus& corpus, const TrainOptions& options,
                                            int threads, std::vector<Topic> start);

}  // namespace ldatrain::lda
