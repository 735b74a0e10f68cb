#include "lda/backends/recovery.hpp"

#include <optional>
#include <type_traits>
#include <utility>
#include <vector>

#include "corpus/base/log.hpp"
#include "lda/backends/tokens.hpp"
#include "lda/sampling/gpu_error.hpp"

namespace ldatrain::lda {
namespace {

class RecoveringBackend final : public StagedBackend {
 public:
  RecoveringBackend(std::unique_ptr<GpuBackend> on_gpu, std::uint32_t topics,
                    std::span<const Token> start, CpuFallback fallback, Placement& placement,
                    std::size_t most_repeated)
      : fallback_(std::move(fallback)),
        placement_(placement),
        most_repeated_(most_repeated),
        topics_(topics),
        gpu_(std::move(on_gpu)),
        copy_{topics} {
    if (keeps_copy()) copy_.tokens.assign(start.begin(), start.end());
  }

  void iterate(std::uint32_t iteration, const Target& target) override {
    if (steps_.size() >= most_repeated_) copy_tokens();
    take([iteration, priors = shared(target.priors), sharpness = target.sharpness](
             StagedBackend& backend) { backend.iterate(iteration, {*priors, sharpness}); });
  }

  void relabel(std::span<const Topic> numbers) override {
    take([kept = std::vector(numbers.begin(), numbers.end())](StagedBackend& backend) {
      backend.relabel(kept);
    });
    topics_ = topics_after(numbers);
  }

  void sweep_with(std::uint32_t iteration, const Priors& priors,
                  const SharedAlphaRows& rows) override {
    Step step = [iteration, kept = shared(priors), rows](StagedBackend& backend) {
      backend.sweep_with(iteration, *kept, rows);
    };
    // The GPU gets its next work before the host waits for a copy.
    survive([&] {
      try {
        step(active());
      } catch (const cuda::TooLarge& error) {
        hand_over_sweeps(error);
        step(active());
      }
      collect_copy();
    });
    const bool is_first = !std::exchange(is_sweeping_, true);
    if (!keeps_copy()) return;
    steps_.push_back(std::move(step));
    if (average_ != nullptr || (!is_first && steps_.size() < most_repeated_)) return;
    survive([&] {
      if (!gpu_) return;
      gpu_->start_copy();
      steps_in_copy_ = steps_.size();
    });
  }

  void add_sample(Average& average) override {
    if (average_ == nullptr && keeps_copy()) empty_average_ = average;
    average_ = &average;
    take([&average](StagedBackend& backend) { backend.add_sample(average); });
  }

  void complete(Average& average) const override {
    attempt([&] { active().complete(average); });
  }

  std::vector<Topic> plan_merges(std::uint32_t wanted, std::uint32_t pinned) const override {
    return attempt([&] { return active().plan_merges(wanted, pinned); });
  }

  void wait() const override {
    attempt([&] { active().wait(); });
  }

  // A sink reads a copy, since it could not take back what it had got before a failure.
  void read_tokens(const TokenSink& sink) const override {
    if (is_sweeping_) {
      emit_tokens(topics(), sink, placement_.threads());
      return;
    }
    if (copy_.tokens.empty() || !steps_.empty()) copy_tokens();
    if (!keeps_copy()) {
      active().read_tokens(sink);
      return;
    }
    emit_tokens(
        copy_.tokens.size(), [&](std::uint64_t i) { return copy_.tokens[i]; }, sink,
        placement_.threads());
  }

  std::vector<Topic> topics() const override {
    return attempt([&] {
      if (!is_sweeping_ || average_ != nullptr || !keeps_copy()) return active().topics();
      if (!steps_.empty()) renew_copy({topics_, {}, gpu_->topics()}, steps_.size());
      return copy_.topics;
    });
  }

  State state() const override {
    return attempt([&] { return active().state(); });
  }

  Histograms histograms() const override {
    return attempt([&] { return active().histograms(); });
  }

  std::optional<Histograms> unanchored_histograms() const override {
    return attempt([&] { return active().unanchored_histograms(); });
  }

 private:
  using Step = std::function<void(StagedBackend&)>;

  /// With neither tokens nor topics, it is the random start.
  struct Copy {
    std::uint32_t topic_count = 0;
    std::vector<Token> tokens = {};
    std::vector<Topic> topics = {};
  };

  StagedBackend& active() const { return gpu_ ? *gpu_ : *cpu_; }
  bool keeps_copy() const { return gpu_ && placement_.can_recover(); }

  /// Steps that follow each other mostly have the same priors.
  std::shared_ptr<const Priors> shared(const Priors& priors) {
    if (!priors_ || *priors_ != priors) priors_ = std::make_shared<const Priors>(priors);
    return priors_;
  }

  void take(Step step) {
    attempt([&] { step(active()); });
    if (keeps_copy()) steps_.push_back(std::move(step));
  }

  /// `copy` is of the chain after the first `steps` steps.
  void renew_copy(Copy copy, std::size_t steps) const {
    copy_ = std::move(copy);
    steps_.erase(steps_.begin(), steps_.begin() + static_cast<std::ptrdiff_t>(steps));
  }

  void copy_tokens() const {
    attempt([&] {
      if (keeps_copy())
        renew_copy({topics_, all_tokens(*gpu_, copy_.tokens.size())}, steps_.size());
    });
  }

  void collect_copy() const {
    if (steps_in_copy_ > 0)
      renew_copy({topics_, {}, gpu_->finish_copy()}, std::exchange(steps_in_copy_, 0));
  }

  void hand_over_sweeps(const cuda::TooLarge& error) {
    State state = gpu_->state();
    logger().warn("{}; the CPU takes over, and the model is the same", error.reason());
    gpu_.reset();
    renew_copy({}, steps_.size());
    cpu_ = fallback_.take_over_sweeps(std::move(state));
  }

  /// Calls `work`, and calls it again on the CPU if the GPU fails.
  template <class Work>
  std::invoke_result_t<Work> survive(const Work& work) const {
    try {
      return work();
    } catch (const DeviceError& error) {
      if (!keeps_copy()) throw;
      placement_.give_up(error);
    }
    restart_on_cpu();
    return work();
  }

  /// The same, for work that cannot be queued while a copy travels.
  template <class Work>
  std::invoke_result_t<Work> attempt(const Work& work) const {
    return survive([&] {
      collect_copy();
      return work();
    });
  }

  void restart_on_cpu() const {
    gpu_.reset();
    steps_in_copy_ = 0;
    {
      Copy copy = std::exchange(copy_, {});
      if (!copy.topics.empty()) copy.tokens = settled_tokens(copy.topics, placement_.threads());
      cpu_ = fallback_.restart(copy.topic_count, copy.tokens);
    }
    if (empty_average_) *average_ = *empty_average_;
    for (const Step& step : std::exchange(steps_, {})) step(*cpu_);
  }

  CpuFallback fallback_;
  Placement& placement_;
  std::size_t most_repeated_;
  std::uint32_t topics_;
  bool is_sweeping_ = false;
  std::shared_ptr<const Priors> priors_;
  Average* average_ = nullptr;
  std::optional<Average> empty_average_;
  // A failure can show in any call, but recovering from it leaves the chain where it was.
  mutable std::unique_ptr<GpuBackend> gpu_;
  mutable std::unique_ptr<StagedBackend> cpu_;
  mutable Copy copy_;
  mutable std::vector<Step> steps_;
  mutable std::size_t steps_in_copy_ = 0;  ///< Of a copy that travels. Zero if none does.
};

}  // namespace

std::unique_ptr<StagedBackend> with_recovery(std::unique_ptr<GpuBackend> on_gpu,
                                             std::uint32_t topics, std::span<const Token> start,
                                             CpuFallback fallback, Placement& placement,
                                             std::size_t most_repeated) {
  return std::make_unique<RecoveringBackend>(std::move(on_gpu), topics, start, std::move(fallback),
                                             placement, most_repeated);
}

}  // namespace ldatrain::lda
