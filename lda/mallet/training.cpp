#include "lda/mallet/training.hpp"

#include <algorithm>
#include <utility>

#include "lda/backends/tokens.hpp"
#include "lda/base/threads.hpp"
#include "lda/fit/fit.hpp"
#include "lda/train/auto_schedule.hpp"
#include "lda/train/em_start.hpp"
#include "lda/train/likelihood.hpp"

namespace ldatrain::mallet {
namespace {

lda::TrainOptions options_for(const TrainingRequest& request) {
  lda::TrainOptions options =
      lda::auto_options(static_cast<std::uint32_t>(request.priors.alpha.size()));
  options.alpha = request.priors.alpha.front();
  options.beta = request.priors.beta;
  options.optimize_priors = request.learns_priors;
  options.symmetric_alpha = request.has_symmetric_alpha;
  options.seed = request.seed;
  options.threads = request.threads;
  options.log_every = 0;
  return options;
}

}  // namespace

TrainingLength length_for(const Corpus& corpus, const TrainingRequest& request, bool has_start) {
  constexpr lda::Tuning::Mallet kLengths = lda::kTuning.mallet;
  const std::uint32_t sweeps = request.sweeps;
  if (has_start) return {0, sweeps};
  if (lda::has_long_documents(corpus) &&
      lda::sweeps_densely(corpus, static_cast<std::uint32_t>(request.priors.alpha.size()))) {
    const bool mixes_slowly =
        request.learns_priors || lda::has_bursts(corpus, lda::resolve_threads(request.threads));
    return {kLengths.fewest_em_steps + (sweeps / kLengths.sweeps_per_em_step),
            kLengths.fewest_iterations_after_em +
                (sweeps / (mixes_slowly ? kLengths.sweeps_per_slow_iteration_after_em
                                        : kLengths.sweeps_per_iteration_after_em))};
  }
  if (sweeps <= kLengths.usual_search) return {0, std::max(sweeps, kLengths.shortest_search)};
  return {0, kLengths.usual_search + ((sweeps - kLengths.usual_search) / 2)};
}

Trained train(const Instances& instances, const TrainingRequest& request, TrainingLength length,
              std::vector<lda::Topic> start,
              const std::function<void(std::uint32_t sweep, Progress&)>& after_sweep) {
  lda::Plan plan{.config = {}, .start = lda::Start(), .lists_documents = false};
  plan.config.train = options_for(request);
  plan.config.train.iterations = length.iterations;
  if (length.em_steps > 0) plan.start = lda::em_then_sweeps(request.priors, length.em_steps);
  if (!start.empty()) {
    const int threads = lda::resolve_threads(request.threads);
    plan.start =
        lda::sweeps_from(request.priors, lda::settled_tokens(std::exchange(start, {}), threads), 0);
  }
  // A sweep is due once the same part of the iterations is done as it is of the sweeps.
  std::uint64_t next = 1;
  const auto pass_due = [&](const lda::Trainer& trainer) {
    Progress progress(instances, trainer, request.priors.alpha.size());
    for (; next <= request.sweeps &&
           next * length.iterations / request.sweeps <= trainer.chain().iteration;
         ++next) {
      after_sweep(static_cast<std::uint32_t>(next), progress);
    }
  };
  const auto data = std::make_shared<lda::Dataset>();
  data->borrowed = &instances.corpus;
  lda::Outcome outcome =
      lda::fit(data, std::move(plan),
               {pass_due, [&](const lda::Trainer& trainer, const auto&) { pass_due(trainer); }})
          .outcome.value_or(lda::Outcome());
  lda::Model& model = outcome.study.model;
  return {{instances,
           std::move(model.priors),
           {std::move(outcome.topics), std::move(model.word_topic)}},
          std::move(model.mean)};
}

double Progress::log_likelihood_per_token() {
  if (!log_likelihood_) {
    lda::Histograms histograms = trainer_.histograms();
    // MALLET counts the words that no document has too, which is all that differs.
    histograms.used_words = instances_.corpus.vocabulary.size();
    log_likelihood_ = lda::log_likelihood_per_token(histograms, trainer_.chain().priors);
  }
  return *log_likelihood_;
}

Sample Progress::sample() const {
  lda::TrainResult result = trainer_.result();
  return {instances_, std::move(result.priors), std::move(result.state)};
}

}  // namespace ldatrain::mallet
