#include "lda/backends/alias_sampler.hpp"

#include <utility>

#include "corpus/base/log.hpp"
#include "corpus/base/memory.hpp"
#include "lda/backends/cpu/backend.hpp"
#include "lda/backends/cpu/dense_backend.hpp"
#include "lda/backends/cuda/backend.hpp"
#include "lda/backends/placement.hpp"
#include "lda/backends/recovery.hpp"
#include "lda/backends/tokens.hpp"

namespace ldatrain::lda {
namespace {

void require_training_memory(const Corpus& corpus, const TrainOptions& options, int threads,
                             std::uint64_t bytes_per_token) {
  const std::uint64_t words = corpus.vocabulary.size();
  const std::uint64_t topics = options.topics;
  corpus::require_memory(
      (bytes_per_token * corpus.tokens()) + (200 * words) + (350 * topics * threads), "training",
      "use fewer documents, or a larger machine");
}

}  // namespace

void require_alias_memory(const Corpus& corpus, const TrainOptions& options, int threads) {
  require_training_memory(corpus, options, threads, 20);
}

void require_auto_memory(const Corpus& corpus, const TrainOptions& options, int threads) {
  require_training_memory(corpus, options, threads, 26);
}

void require_dense_memory(const Corpus& corpus, const TrainOptions& options, int threads) {
  require_training_memory(corpus, options, threads, 16);
}

std::unique_ptr<Backend> make_alias_sampler(const Corpus& corpus, const TrainOptions& options,
                                            int threads, std::span<const Token> start,
                                            Placement& placement) {
  const WordShare share = share_words(corpus, options.anchors);
  std::unique_ptr<Backend> on_gpu;
  placement.try_gpu(options.device.is_logged,
                    [&] { on_gpu = cuda::make_backend(corpus, options, start, &share); });
  if (!on_gpu) return cpu::make_backend(corpus, options, threads, start, &share);
  if (!placement.can_recover()) return on_gpu;
  const auto make_on_cpu = [&corpus, options, threads](std::span<const Token> tokens) {
    return cpu::make_backend(corpus, options, threads, tokens);
  };
  return with_recovery(std::move(on_gpu), {start.begin(), start.end()}, make_on_cpu, placement);
}

std::unique_ptr<Backend> make_dense_sampler(const Corpus& corpus, const TrainOptions& options,
                                            int threads, std::vector<Topic> start,
                                            Placement& placement) {
  std::unique_ptr<Backend> on_gpu;
  if (corpus.team->size() == 1) {
    placement.try_gpu(options.device.is_logged, [&] {
      try {
        on_gpu = cuda::make_dense_backend(corpus, options, start);
      } catch (const cuda::TooLarge& error) {
        logger().warn("{}; the CPU takes over, and the model is the same", error.reason());
      }
    });
  }
  if (!on_gpu) return cpu::make_dense_backend(corpus, options, threads, std::move(start));
  const auto make_on_cpu = [&corpus, options, threads](std::span<const Token> tokens) {
    return cpu::make_dense_backend(corpus, options, threads, topics_of(tokens));
  };
  return with_recovery(std::move(on_gpu), settled_tokens(start), make_on_cpu, placement);
}

}  // namespace ldatrain::lda
