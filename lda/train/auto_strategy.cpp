#include <algorithm>
#include <utility>

#include "lda/backends/alias_sampler.hpp"
#include "lda/backends/tokens.hpp"
#include "lda/model/average.hpp"
#include "lda/train/anchored_start.hpp"
#include "lda/train/auto_schedule.hpp"
#include "lda/train/likelihood.hpp"
#include "lda/train/merge.hpp"
#include "lda/train/strategy.hpp"

namespace ldatrain::lda {
namespace {

/// A stage ends with an iteration, but the next stage is entered by the step that follows. So a
/// checkpoint between the two belongs to the old stage, which a longer run can go on with.
class AutoStrategy final : public Strategy {
 public:
  AutoStrategy(const Corpus& corpus, const TrainOptions& options, Chain& chain,
               std::vector<Token> tokens)
      : Strategy(corpus, options, chain), schedule_(corpus, options) {
    const bool has_tokens = corpus.team->total(tokens.size()) > 0;
    if (chain.phase == TrainingPhase::kNone) {
      chain.phase = TrainingPhase::kSearch;
      chain.stage_start = chain.iteration;
      if (chain.priors.alpha.empty())
        chain.priors = has_tokens ? given_priors(options) : schedule_.search_priors();
    }
    if (!has_tokens && !options.anchors.empty()) tokens = anchored_start(corpus, stage_options());
    check_gpu(schedule_.is_dense());
    if (chain.phase == TrainingPhase::kSearch || !has_tokens || !schedule_.is_dense()) {
      backend_ = make_alias_sampler(corpus, stage_options(), threads_, tokens, placement_);
    } else {
      backend_ =
          make_dense_sampler(corpus, stage_options(), threads_, topics_of(tokens), placement_);
    }
    if (chain.phase == TrainingPhase::kAverage) start_averaging();
  }

  std::uint32_t iterations() const override {
    return average_ && schedule_.has_enough(chain_, *average_) ? chain_.iteration
                                                               : schedule_.expected_end(chain_);
  }

  std::uint32_t last_before_finishing() const override {
    return schedule_.expected_start_of_averaging(chain_);
  }

  std::optional<Histograms> step() override {
    while (chain_.phase != TrainingPhase::kAverage && schedule_.is_stage_over(chain_)) next_stage();
    const std::uint32_t iteration = ++chain_.iteration;
    if (chain_.phase == TrainingPhase::kSearch) {
      backend_->iterate(iteration, schedule_.target(chain_));
    } else {
      backend_->sweep(iteration, schedule_.target(chain_).priors);
    }
    if (average_ && schedule_.is_sample(chain_) && !average_->is_full()) average_->add(state());
    if (schedule_.watches_general_topic(chain_))
      schedule_.restrain_general_topic(chain_, histograms());
    const bool learns = schedule_.learns_priors(chain_);
    const bool judges = schedule_.judges_convergence(chain_);
    if (!learns && !judges) return {};
    Histograms counted = histograms();
    if (learns) learn_priors(counted, chain_.priors, options_.symmetric_alpha);
    if (judges) schedule_.extend_trend(chain_, counted);
    return counted;
  }

  TrainResult result() const override {
    TrainResult result = Strategy::result();
    if (chain_.topics() > options_.topics) merge(result, options_.topics);
    return result;
  }

  Average* average() override {
    return average_ && average_->words().samples > 0 ? &*average_ : nullptr;
  }

  const Chain& checkpoint_chain() const override { return average_ ? settled_chain_ : chain_; }

  void read_checkpoint_tokens(const TokenSink& sink) const override {
    average_ ? emit_tokens(settled_topics_, sink) : backend_->read_tokens(sink);
  }

 private:
  TrainOptions stage_options() const {
    TrainOptions options = options_;
    options.topics = chain_.topics();
    options.device.is_logged = options.device.is_logged && !has_logged_device_;
    return options;
  }

  void merge(TrainResult& result, std::uint32_t wanted) const {
    std::uint32_t seeded = 0;
    for (const Anchor& anchor : options_.anchors) seeded = std::max(seeded, anchor.topic + 1U);
    lda::merge_topics(corpus_, result.state, result.priors, wanted, seeded, threads_);
    if (wanted == options_.topics && !options_.optimize_priors)
      result.priors = given_priors(options_);
  }

  void next_stage() {
    has_logged_device_ = true;
    if (chain_.phase == TrainingPhase::kSettle) {
      start_averaging();
    } else if (chain_.topics() > options_.topics) {
      merge_topics();
    } else if (!schedule_.goes_on_searching(chain_)) {
      chain_.phase = TrainingPhase::kSettle;
      if (schedule_.is_dense()) restart(backend_->state().topics);
    }
    chain_.stage_start = chain_.iteration;
    chain_.trend.clear();
  }

  void merge_topics() {
    TrainResult merged = Strategy::result();
    backend_.reset();
    merge(merged, schedule_.topics_after_merging(chain_.topics()));
    chain_.priors = std::move(merged.priors);
    if (chain_.topics() == options_.topics) chain_.phase = TrainingPhase::kSettle;
    restart(std::move(merged.state.topics));
    if (chain_.phase == TrainingPhase::kSettle && options_.optimize_priors)
      learn_priors(histograms(), chain_.priors, options_.symmetric_alpha);
  }

  /// Makes the back end that the chain's phase needs.
  void restart(std::vector<Topic> topics) {
    backend_.reset();
    if (chain_.phase == TrainingPhase::kSettle && schedule_.is_dense()) {
      backend_ =
          make_dense_sampler(corpus_, stage_options(), threads_, std::move(topics), placement_);
      return;
    }
    const std::vector<Token> tokens = settled_tokens(std::exchange(topics, {}));
    backend_ = make_alias_sampler(corpus_, stage_options(), threads_, tokens, placement_);
  }

  void start_averaging() {
    settled_chain_ = chain_;
    settled_topics_ = backend_->state().topics;
    average_.emplace(corpus_, options_.topics, threads_);
    chain_.phase = TrainingPhase::kAverage;
  }

  AutoSchedule schedule_;
  bool has_logged_device_ = false;
  std::optional<Average> average_;
  // A checkpoint has no room for the sums, so it keeps the point at which averaging began.
  Chain settled_chain_;
  std::vector<Topic> settled_topics_;
};

}  // namespace

std::unique_ptr<Strategy> make_auto_strategy(const Corpus& corpus, const TrainOptions& options,
                                             Chain& chain, std::vector<Token> tokens) {
  return std::make_unique<AutoStrategy>(corpus, options, chain, std::move(tokens));
}

}  // namespace ldatrain::lda
