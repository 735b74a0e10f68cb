#include "lda/backends/cpu/backend.hpp"

#include <limits>

#include "lda/backends/cpu/finisher.hpp"
#include "lda/backends/cpu/two_pass.hpp"

namespace ldatrain::lda::cpu {
namespace {

template <class Position>
class CpuBackend final : public Backend {
 public:
  CpuBackend(const Corpus& corpus, const TrainOptions& options, int threads,
             std::span<const Token> start, const WordShare* share)
      : corpus_(corpus),
        topics_(options.topics),
        seed_(options.seed),
        threads_(threads),
        two_pass_(std::make_unique<TwoPassSampler<Position>>(
            corpus, topics_, seed_, threads, options.alias_build, start, options.anchors, share)) {}

  void iterate(std::uint32_t iteration, const Target& target) override {
    two_pass_->iterate(iteration, target);
  }

  void sweep(std::uint32_t iteration, const Priors& priors) override {
    if (!finisher_) {
      State state = two_pass_->state();
      two_pass_.reset();
      finisher_ = std::make_unique<Finisher>(corpus_, std::move(state), topics_, seed_, threads_);
    }
    finisher_->sweep(iteration, priors);
  }

  void read_tokens(const TokenSink& sink) const override {
    if (finisher_) {
      emit_tokens(finisher_->topics(), sink);
    } else {
      two_pass_->read_tokens(sink);
    }
  }

  State state() const override { return finisher_ ? finisher_->state() : two_pass_->state(); }

  Histograms histograms() const override {
    return make_histograms(corpus_, state(), topics_, threads_);
  }

 private:
  const Corpus& corpus_;
  std::uint32_t topics_;
  std::uint64_t seed_;
  int threads_;
  std::unique_ptr<TwoPassSampler<Position>> two_pass_;
  std::unique_ptr<Finisher> finisher_;
};

}  // namespace

std::unique_ptr<Backend> make_backend(const Corpus& corpus, const TrainOptions& options,
                                      int threads, std::span<const Token> start,
                                      const WordShare* share) {
  std::uint64_t padded = corpus.tokens() + (corpus.vocabulary.size() * vector_lanes());
  for (const Anchor& anchor : options.anchors) padded += anchor.count;
  if (padded <= std::numeric_limits<std::uint32_t>::max()) {
    return std::make_unique<CpuBackend<std::uint32_t>>(corpus, options, threads, start, share);
  }
  return std::make_unique<CpuBackend<std::uint64_t>>(corpus, options, threads, start, share);
}

}  // namespace ldatrain::lda::cpu
