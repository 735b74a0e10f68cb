#include "lda/cuda/entry.hpp"
#include "lda/cuda/finisher.hpp"
#include "lda/cuda/two_pass.hpp"

namespace ldatrain::lda::cuda {
namespace {

/// The two phases take turns in one allocation, which is planned and made before any work.
class CudaBackend final : public Backend {
 public:
  CudaBackend(const Corpus& corpus, const TrainOptions& options, std::span<const Token> start)
      : job_{corpus, options}, two_pass_(std::make_unique<TwoPassSampler>(job_)), finisher_(job_) {
    const Budget budget(options.device);
    budget.require(std::max(two_pass_->least_bytes(), finisher_.least_bytes()), "training");
    const std::uint64_t bytes =
        std::max(two_pass_->fit(budget.bytes()), finisher_.fit(budget.bytes()));
    log_device(options.device, two_pass_->describe());
    memory_ = alias::cuda::DeviceArray<std::byte>(bytes);
    stream_ = alias::cuda::make_stream();
    two_pass_->start(memory_.data(), stream_.get(), start);
  }

  void iterate(std::uint32_t iteration, const Target& target) override {
    two_pass_->iterate(iteration, target);
  }

  void sweep(std::uint32_t iteration, const Priors& priors) override {
    if (two_pass_) {
      const std::vector<Topic> topics = two_pass_->topics();
      two_pass_.reset();
      finisher_.start(memory_.data(), stream_.get(), topics);
    }
    finisher_.sweep(iteration, priors);
  }

  void wait() const override { alias::cuda::synchronize(stream_.get()); }

  void read_tokens(const TokenSink& sink) const override {
    if (two_pass_) {
      two_pass_->read_tokens(sink);
    } else {
      emit_tokens(finisher_.topics(), sink);
    }
  }

  State state() const override {
    if (two_pass_) return {two_pass_->topics(), two_pass_->word_topic()};
    return {finisher_.topics(), finisher_.word_topic()};
  }

  Histograms histograms() const override {
    const Phase phase("histograms");
    return two_pass_ ? two_pass_->histograms() : finisher_.histograms();
  }

 private:
  Job job_;
  alias::cuda::DeviceArray<std::byte> memory_;
  alias::cuda::Stream stream_;
  std::unique_ptr<TwoPassSampler> two_pass_;
  Finisher finisher_;
};

}  // namespace

std::string why_unusable() { return alias::cuda::why_unusable(); }

std::unique_ptr<Backend> make_backend(const Corpus& corpus, const TrainOptions& options,
                                      std::span<const Token> start, const WordShare* /*share*/) {
  return std::make_unique<CudaBackend>(corpus, options, start);
}

}  // namespace ldatrain::lda::cuda
