#include "lda/mallet/training.hpp"

#include <algorithm>
#include <utility>

#include "lda/backends/tokens.hpp"
#include "lda/base/threads.hpp"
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

/// docs/benchmarks.md has the measurements behind these lengths.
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

}  // namespace

Training::Training(const Instances& instances, const TrainingRequest& request,
                   std::vector<lda::Topic> start)
    : instances_(instances),
      topics_(static_cast<std::uint32_t>(request.priors.alpha.size())),
      sweeps_(request.sweeps),
      length_(length_for(instances.corpus, request, !start.empty())) {
  lda::TrainOptions options = options_for(request);
  options.iterations = length_.iterations;
  if (length_.em_steps > 0) {
    start = lda::em_start(instances.corpus, request.priors, length_.em_steps, request.seed,
                          request.threads);
  }
  lda::Start first;
  if (!start.empty()) {
    options.warmup = 0;
    first.chain.priors = request.priors;
    first.chain.phase = lda::TrainingPhase::kSettle;
    first.tokens =
        lda::settled_tokens(std::exchange(start, {}), lda::resolve_threads(request.threads));
  }
  trainer_ = std::make_unique<lda::Trainer>(instances.corpus, std::move(options), std::move(first));
}

void Training::advance_to(std::uint32_t sweep) {
  const std::uint64_t goal = std::uint64_t{sweep} * length_.iterations / sweeps_;
  while (trainer_->chain().iteration < goal) {
    trainer_->step();
    log_likelihood_.reset();
  }
}

double Training::log_likelihood_per_token() {
  if (!log_likelihood_) {
    lda::Histograms histograms = trainer_->histograms();
    // MALLET counts the words that no document has too, which is all that differs.
    histograms.used_words = instances_.corpus.vocabulary.size();
    log_likelihood_ = lda::log_likelihood_per_token(histograms, trainer_->chain().priors);
  }
  return *log_likelihood_;
}

Sample Training::sample() const {
  lda::TrainResult result = trainer_->result();
  return {instances_, std::move(result.priors), std::move(result.state)};
}

lda::MeanCounts Training::mean() const {
  const lda::Average* average = trainer_->average();
  return average != nullptr ? average->words() : lda::MeanCounts();
}

}  // namespace ldatrain::mallet
