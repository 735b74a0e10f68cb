// A build without a CUDA toolkit.
#include "lda/cuda/entry.hpp"

namespace ldatrain::lda::cuda {

std::string why_unusable(const DeviceOptions& /*device*/) {
  return "this build has no CUDA; build again where there is a CUDA toolkit of version 13.0 or "
         "later";
}

std::unique_ptr<Backend> make_backend(const Corpus& /*corpus*/, const TrainOptions& /*options*/,
                                      std::span<const Token> /*start*/,
                                      const WordShare* /*share*/) {
  throw corpus::InputError(why_unusable());
}

std::unique_ptr<CorpusInference> infer_corpus(const Model& /*model*/, const Corpus& /*corpus*/,
                                              InferenceOptions /*options*/,
                                              const DeviceOptions& /*device*/) {
  throw corpus::InputError(why_unusable());
}

}  // namespace ldatrain::lda::cuda
