#pragma once

#include <cstdint>
#include <functional>
#include <memory>
#include <optional>
#include <vector>

#include "lda/model/average.hpp"
#include "lda/model/iteration_report.hpp"
#include "lda/model/state.hpp"
#include "lda/sampling/backend.hpp"
#include "lda/sampling/options.hpp"

namespace ldatrain::lda {

/// `options` with a value for everything that was unset.
TrainOptions resolve(TrainOptions options);

/// The last sample of a run.
struct TrainResult {
  Priors priors;
  State state;
};

/// The progress of a run. Together with the tokens, it is all that resuming needs.
struct Chain {
  std::uint32_t iteration = 0;  ///< The last that is done.
  double seconds = 0;
  Priors priors = {};              ///< No alpha: those of the options.
  std::vector<double> trend = {};  ///< The latest likelihoods that judge convergence.
  std::uint32_t trend_end = 0;     ///< The iteration of the last of them.
  TrainingPhase phase = TrainingPhase::kNone;
  std::uint32_t stage_start = 0;       ///< The iteration after which this stage of the phase began.
  std::vector<double> variances = {};  ///< Of the covariates' coefficients; see CovariatePrior.

  /// During a search, they can be more than the model will have.
  std::uint32_t topics() const { return static_cast<std::uint32_t>(priors.alpha.size()); }
  std::uint32_t stage_length() const { return iteration - stage_start; }
};

struct Start {
  Chain chain = {};
  std::vector<Token> tokens = {};  ///< In the corpus's order. None: a random start.
  // These two are for Sampler::kAuto.
  std::uint32_t em_steps = 0;  ///< If there are any, they find the tokens.
  /// How many of the first sweeps have raised priors. Unset: as after a search.
  std::optional<std::uint32_t> loose_sweeps = {};
};

/// For Sampler::kAuto: topics that are formed already, and need no search.
Start sweeps_from(Priors priors, std::vector<Token> tokens,
                  std::optional<std::uint32_t> loose_sweeps = {});
/// The same for topics that this many steps of EM will form.
Start em_then_sweeps(Priors priors, std::uint32_t steps);

struct Beginning {
  bool searches = false;  ///< With extra topics.
  std::uint32_t em_steps = 0;
};

class Strategy;

/// A run, an iteration at a time. In a team, each member has one, and all step together.
class Trainer {
 public:
  /// `corpus` needs a token, and must outlive the trainer. Throws InputError, before the work, for
  /// options out of range or a job too large for memory.
  Trainer(const Corpus& corpus, TrainOptions options, Start start = {});
  Trainer(const Trainer&) = delete;
  Trainer& operator=(const Trainer&) = delete;
  ~Trainer();

  /// Fewer than the options asked for, once the run has converged. For kAutoIterations it is a
  /// forecast, until the run is done.
  std::uint32_t iterations() const;
  /// How the run began, even if it has been resumed since, unless the caller gave it a start.
  const Beginning& beginning() const;
  bool chooses_length() const { return options_.iterations == kAutoIterations; }
  bool is_done() const { return chain_.iteration >= iterations(); }
  /// The last iteration before the finishing sweeps or the averaging, or a forecast of it. A longer
  /// run can go on from there.
  std::uint32_t last_before_finishing() const;

  IterationReport step();

  const Corpus& corpus() const { return corpus_; }
  const Chain& chain() const { return chain_; }
  void read_tokens(const TokenSink& sink) const;
  /// Of the chain as it stands, with all the topics of a search.
  Histograms histograms() const;
  /// The latest point from which a new Trainer reaches this one's result. That is where this one
  /// stands, or where it began to average.
  const Chain& checkpoint_chain() const;
  void read_checkpoint_tokens(const TokenSink& sink) const;

  /// It has the model's number of topics: in the middle of a search, they are merged for it.
  TrainResult result() const;
  /// The better estimate of n_wk and n_dk. Null unless Sampler::kAuto has begun to average.
  /// Ask again after a step: a GPU keeps the sums until then.
  const Average* average() const;
  /// Hands that over without a copy. The trainer can then only be destroyed.
  std::optional<Average> release_average();

 private:
  const Corpus& corpus_;
  TrainOptions options_;
  Chain chain_;
  std::unique_ptr<Strategy> strategy_;
};

/// Runs a Trainer to its end, and calls `observer` after each iteration.
TrainResult train(const Corpus& corpus, TrainOptions options,
                  const std::function<void(const IterationReport&)>& observer = {});

}  // namespace ldatrain::lda
