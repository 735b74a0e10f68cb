#include "lda/backends/alias_sampler.hpp"

#include <utility>

#include "corpus/base/memory.hpp"
#include "lda/backends/cpu/backend.hpp"
#include "lda/backends/cuda/backend.hpp"
#include "lda/backends/device.hpp"

namespace ldatrain::lda {

void require_alias_memory(const Corpus& corpus, const TrainOptions& options, int threads) {
  const std::uint64_t words = corpus.vocabulary.size();
  const std::uint64_t topics = options.topics;
  corpus::require_memory((20 * corpus.tokens()) + (200 * words) + (350 * topics * threads),
                         "training", "use fewer documents, or a larger machine");
}

std::unique_ptr<Backend> make_alias_sampler(const Corpus& corpus, const TrainOptions& options,
                                            int threads, std::span<const Token> start) {
  const WordShare share = share_words(corpus, options.anchors);
  std::unique_ptr<Backend> backend;
  try_gpu(options.device, threads,
          [&] { backend = cuda::make_backend(corpus, options, start, &share); });
  return backend ? std::move(backend) : cpu::make_backend(corpus, options, threads, start, &share);
}

}  // namespace ldatrain::lda
