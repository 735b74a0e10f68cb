#pragma once

#include <cstdint>
#include <memory>

#include "lda/infer/inference.hpp"

namespace ldatrain::lda {

/// Inference for one corpus after another, which prepares the model and checks the GPU only once.
class BatchInference : public CorpusInference {
 public:
  /// The calls that follow are about `corpus`, which must last until the next start(). `model`
  /// must be the one that this was made for.
  virtual void start(const Model& model, const Corpus& corpus) = 0;
};

/// Unless `device` demands a GPU, a corpus of fewer than `least_gpu_tokens` stays on the CPU.
std::unique_ptr<BatchInference> infer_batches(const Model& model, InferenceOptions options,
                                              const DeviceOptions& device, int threads,
                                              std::uint64_t least_gpu_tokens = 0);

}  // namespace ldatrain::lda
