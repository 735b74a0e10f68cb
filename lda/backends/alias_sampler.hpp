#pragma once

#include <memory>
#include <span>
#include <vector>

#include "lda/sampling/backend.hpp"
#include "lda/sampling/options.hpp"

/// The entries in kSamplers of the alias sampler, and of the default sampler that builds on it.
namespace ldatrain::lda {

class Placement;

void require_alias_memory(const Corpus& corpus, const TrainOptions& options, int threads);
void require_auto_memory(const Corpus& corpus, const TrainOptions& options, int threads);
/// For a run of that sampler which has only dense sweeps left.
void require_dense_memory(const Corpus& corpus, const TrainOptions& options, int threads);

/// On the device that `placement` chooses, which must outlive the result.
std::unique_ptr<Backend> make_alias_sampler(const Corpus& corpus, const TrainOptions& options,
                                            int threads, std::span<const Token> start,
                                            Placement& placement);

/// Dense sweeps from the topic of each token, placed likewise, but in a team on the CPU. They come
/// in mid-run, so a GPU that is too small is a warning and no error.
std::unique_ptr<Backend> make_dense_sampler(const Corpus& corpus, const TrainOptions& options,
                                            int threads, std::vector<Topic> start,
                                            Placement& placement);

}  // namespace ldatrain::lda
