#include <algorithm>
#include <utility>

#include "corpus/base/log.hpp"
#include "lda/backends/alias_sampler.hpp"
#include "lda/backends/tokens.hpp"
#include "lda/model/average.hpp"
#include "lda/train/anchored_start.hpp"
#include "lda/train/auto_schedule.hpp"
#include "lda/train/covariate_prior.hpp"
#include "lda/train/em_start.hpp"
#include "lda/train/labelled_start.hpp"
#include "lda/train/likelihood.hpp"
#include "lda/train/merge.hpp"
#include "lda/train/strategy.hpp"
#include "lda/train/subjects.hpp"

namespace ldatrain::lda {
namespace {

/// A stage ends with an iteration, but the next stage is entered by the step that follows. So a
/// checkpoint between the two belongs to the old stage, which a longer run can go on with.
class AutoStrategy final : public Strategy {
 public:
  AutoStrategy(const Corpus& corpus, const TrainOptions& options, Chain& chain, Start start)
      : Strategy(corpus, options, chain), schedule_(corpus, options) {
    std::vector<Token>& tokens = start.tokens;
    bool has_tokens = corpus.team->total(tokens.size()) > 0;
    const Start fresh = schedule_.fresh_start();
    beginning_ = {fresh.chain.topics() > options.topics, fresh.em_steps};
    if (chain.priors.alpha.empty() && !has_tokens) {
      chain.priors = fresh.chain.priors;
      chain.phase = fresh.chain.phase;
      start.em_steps = fresh.em_steps;
      if (start.em_steps > 0) {
        logger().info(
            "these are long documents of counts, so {} steps of EM take the place of the search",
            start.em_steps);
      }
    }
    if (start.em_steps > 0) {
      tokens = settled_tokens(
          em_start(corpus, chain.priors, start.em_steps, options.seed, threads_), threads_);
      has_tokens = true;
    }
    if (chain.priors.alpha.empty()) chain.priors = given_priors(options);
    if (chain.phase == TrainingPhase::kNone) {
      chain.phase = TrainingPhase::kSearch;
      chain.stage_start = chain.iteration;
    }
    schedule_.plan(chain, start.loose_sweeps);
    if (!has_tokens && !options.anchors.empty()) {
      TrainOptions searching = options;
      searching.topics = chain.topics();
      tokens = anchored_start(corpus, searching);
    }
    if (!has_tokens && options.has_labels()) tokens = labelled_start(corpus, options);
    if (options.has_covariates())
      covariates_.emplace(corpus, *options.features, chain.priors, chain.variances, threads_);
    const Stages stages{.first_topics = chain.topics(),
                        .is_dense = schedule_.is_dense(),
                        .takes_samples = true,
                        .has_only_sweeps = has_tokens && chain.phase != TrainingPhase::kSearch,
                        .batching = schedule_.batching(),
                        .alpha_rows = covariates_ ? options.features->of_team.rows() : 0};
    const std::uint32_t searched = schedule_.expected_end_of_search(chain);
    choose_device(stages, {options.topics, searched - chain.iteration,
                           std::max(schedule_.expected_end(chain), searched) - searched});
    backend_ = make_staged_sampler(corpus, options, stages, tokens, placement_);
    if (chain.phase == TrainingPhase::kAverage) start_averaging();
  }

  const Backend& backend() const override { return *backend_; }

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
    } else if (covariates_ && covariates_->rows()) {
      backend_->sweep_with(iteration, {covariates_->least_alpha(), chain_.priors.beta},
                           covariates_->rows());
    } else {
      backend_->sweep(iteration, schedule_.target(chain_).priors);
    }
    if (average_ && schedule_.is_sample(chain_) && !average_->is_full())
      backend_->add_sample(*average_);
    if (schedule_.watches_general_topic(chain_))
      schedule_.restrain_general_topic(chain_, histograms());
    const bool learns = schedule_.learns_priors(chain_);
    const bool judges = schedule_.judges_convergence(chain_);
    std::optional<Histograms> counted;
    if (learns || judges) counted = histograms();
    if (counted && learns) learn_priors(*counted, chain_.priors, options_.symmetric_alpha);
    // From labelled documents, alpha would learn that a document has one topic. Inference would
    // then stay with the first that it tried.
    if (options_.has_labels()) chain_.priors.alpha = given_priors(options_).alpha;
    if (counted && judges) schedule_.extend_trend(chain_, *counted);
    if (covariates_ && schedule_.learns_coefficients(chain_)) {
      covariates_->learn(backend_->topics(), chain_.priors, chain_.variances);
    } else if (covariates_ && learns) {
      covariates_->adopt_shared_alpha(chain_.priors);
    }
    return counted;
  }

  TrainResult result() const override {
    TrainResult result = Strategy::result();
    if (chain_.topics() > options_.topics) {
      const std::vector<Topic> numbers =
          backend_->plan_merges(options_.topics, seeded_topics(options_.anchors));
      renumber_topics(result.state, numbers, threads_);
      result.priors = merged_priors(numbers);
    }
    return result;
  }

  Average* average() override {
    if (!average_ || average_->words().samples == 0) return nullptr;
    backend_->complete(*average_);
    return &*average_;
  }

  const Chain& checkpoint_chain() const override { return average_ ? settled_chain_ : chain_; }

  void read_checkpoint_tokens(const TokenSink& sink) const override {
    average_ ? emit_tokens(settled_topics_, sink, threads_) : backend_->read_tokens(sink);
  }

 private:
  Priors merged_priors(std::span<const Topic> numbers) const {
    const bool is_given = topics_after(numbers) == options_.topics && !options_.optimize_priors;
    return is_given ? given_priors(options_) : merge_priors(chain_.priors, numbers);
  }

  void next_stage() {
    const Stage& next = schedule_.stage_after(chain_);
    if (next.phase == TrainingPhase::kAverage) start_averaging();
    if (next.topics < chain_.topics()) merge_into(next.topics);
    chain_.phase = next.phase;
    chain_.stage_start = chain_.iteration;
    chain_.trend.clear();
  }

  void merge_into(std::uint32_t topics) {
    if (schedule_.gathers_subjects()) {
      std::vector<SubjectPart> parts =
          subject_parts(corpus_, backend_->topics(), options_.anchors, chain_.topics());
      parts.resize(std::min<std::size_t>(parts.size(), chain_.topics() - topics));
      if (!parts.empty()) relabel(numbers_after_joining(parts, chain_.topics()));
    }
    if (chain_.topics() > topics)
      relabel(backend_->plan_merges(topics, seeded_topics(options_.anchors)));
    if (topics == options_.topics && options_.optimize_priors)
      learn_priors(histograms(), chain_.priors, options_.symmetric_alpha);
  }

  void relabel(std::span<const Topic> numbers) {
    backend_->relabel(numbers);
    chain_.priors = merged_priors(numbers);
  }

  void start_averaging() {
    settled_chain_ = chain_;
    settled_topics_ = backend_->topics();
    average_.emplace(corpus_, options_.topics, threads_);
  }

  AutoSchedule schedule_;
  std::optional<CovariatePrior> covariates_;
  std::optional<Average> average_;
  // A checkpoint has no room for the sums, so it keeps the point at which averaging began.
  Chain settled_chain_;
  std::vector<Topic> settled_topics_;
  std::unique_ptr<StagedBackend> backend_;
};

}  // namespace

std::unique_ptr<Strategy> make_auto_strategy(const Corpus& corpus, const TrainOptions& options,
                                             Chain& chain, Start start) {
  return std::make_unique<AutoStrategy>(corpus, options, chain, std::move(start));
}

}  // namespace ldatrain::lda
