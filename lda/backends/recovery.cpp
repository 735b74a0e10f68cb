#include "lda/backends/recovery.hpp"

#include <type_traits>
#include <utility>

#include "lda/backends/tokens.hpp"

namespace ldatrain::lda {
namespace {

class RecoveringBackend final : public Backend {
 public:
  RecoveringBackend(std::unique_ptr<Backend> on_gpu, std::vector<Token> start,
                    CpuBackendMaker make_on_cpu, Placement& placement, std::size_t most_repeated)
      : make_on_cpu_(std::move(make_on_cpu)),
        placement_(placement),
        most_repeated_(most_repeated),
        backend_(std::move(on_gpu)),
        copy_(std::move(start)) {}

  void iterate(std::uint32_t iteration, const Target& target) override {
    take({iteration, false, shared(target.priors.alpha), target.priors.beta, target.sharpness});
  }

  void sweep(std::uint32_t iteration, const Priors& priors) override {
    take({iteration, true, shared(priors.alpha), priors.beta, 0});
  }

  void wait() const override {
    attempt([&] { backend_->wait(); });
  }

  // The sink reads the copy, since it could not take back what it had got before a failure.
  void read_tokens(const TokenSink& sink) const override {
    if (copy_.empty() || !steps_.empty()) renew_copy();
    if (!is_on_gpu_) {
      backend_->read_tokens(sink);
      return;
    }
    emit_tokens(copy_.size(), [&](std::uint64_t i) { return copy_[i]; }, sink);
  }

  State state() const override {
    return attempt([&] { return backend_->state(); });
  }

  Histograms histograms() const override {
    return attempt([&] { return backend_->histograms(); });
  }

  std::optional<Histograms> unanchored_histograms() const override {
    return attempt([&] { return backend_->unanchored_histograms(); });
  }

 private:
  using Alpha = std::shared_ptr<const std::vector<double>>;

  struct Step {
    std::uint32_t iteration;
    bool is_sweep;
    Alpha alpha;
    double beta;
    double sharpness;

    void apply(Backend& backend) const {
      const Target target{{*alpha, beta}, sharpness};
      is_sweep ? backend.sweep(iteration, target.priors) : backend.iterate(iteration, target);
    }
  };

  Alpha shared(const std::vector<double>& alpha) const {
    if (!steps_.empty() && *steps_.back().alpha == alpha) return steps_.back().alpha;
    return std::make_shared<const std::vector<double>>(alpha);
  }

  void take(Step step) {
    if (steps_.size() >= most_repeated_) renew_copy();
    attempt([&] { step.apply(*backend_); });
    if (is_on_gpu_) steps_.push_back(std::move(step));
  }

  void renew_copy() const {
    attempt([&] {
      if (!is_on_gpu_) return;
      copy_ = all_tokens(*backend_, copy_.size());
      steps_.clear();
    });
  }

  /// Calls `work`, and calls it again on the CPU if the GPU fails.
  template <class Work>
  std::invoke_result_t<Work> attempt(const Work& work) const {
    try {
      return work();
    } catch (const DeviceError& error) {
      placement_.give_up(error);
    }
    is_on_gpu_ = false;
    backend_.reset();
    backend_ = make_on_cpu_(std::exchange(copy_, {}));
    for (const Step& step : std::exchange(steps_, {})) step.apply(*backend_);
    return work();
  }

  CpuBackendMaker make_on_cpu_;
  Placement& placement_;
  std::size_t most_repeated_;
  // A failure can show in any call, but recovering from it leaves the chain where it was.
  mutable std::unique_ptr<Backend> backend_;
  mutable bool is_on_gpu_ = true;
  mutable std::vector<Token> copy_;
  mutable std::vector<Step> steps_;
};

}  // namespace

std::unique_ptr<Backend> with_recovery(std::unique_ptr<Backend> on_gpu, std::vector<Token> start,
                                       CpuBackendMaker make_on_cpu, Placement& placement,
                                       std::size_t most_repeated) {
  return std::make_unique<RecoveringBackend>(std::move(on_gpu), std::move(start),
                                             std::move(make_on_cpu), placement, most_repeated);
}

}  // namespace ldatrain::lda
