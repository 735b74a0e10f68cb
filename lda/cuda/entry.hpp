#pragma once

#include <memory>
#include <string>

#include "corpus/error.hpp"
#include "lda/backend.hpp"
#include "lda/inference.hpp"
#include "lda/team_counts.hpp"
#include "lda/trainer.hpp"

/// All that the rest of the project sees of the CUDA code. It exists in a build without CUDA too.
namespace ldatrain::lda::cuda {

/// A job that does not fit the GPU, even in shards. It is thrown before any work.
class TooLarge : public corpus::InputError {
 public:
  using corpus::InputError::InputError;
};

/// Why the first GPU of `device` cannot be used, then a semicolon and the cure; empty if it can.
std::string why_unusable(const DeviceOptions& device = {});

/// For these two, a GPU must be usable, and `corpus` must outlive the result. They and their
/// results change the thread's current GPU, if the options list any. In a team, pass `share`: then
/// TooLarge comes before any call to the others.
std::unique_ptr<Backend> make_backend(const Corpus& corpus, const TrainOptions& options,
                                      std::span<const Token> start = {},
                                      const WordShare* share = nullptr);
std::unique_ptr<CorpusInference> infer_corpus(const Model& model, const Corpus& corpus,
                                              InferenceOptions options,
                                              const DeviceOptions& device);

}  // namespace ldatrain::lda::cuda
