#pragma once

#include <algorithm>
#include <cstdint>
#include <functional>
#include <memory>
#include <optional>
#include <vector>

#include "lda/model/iteration_report.hpp"
#include "lda/model/state.hpp"
#include "lda/sampling/backend.hpp"
#include "lda/sampling/options.hpp"

namespace ldatrain::lda {

/// `options` with a value for everything that was unset.
TrainOptions resolve(TrainOptions options);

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
};

struct Start {
  Chain chain = {};
  std::vector<Token> tokens = {};  ///< In the corpus's order. None: a random start.
};

class Schedule;

/// A run, an iteration at a time. In a team, each member has one, and all step together.
class Trainer {
 public:
  /// `corpus` needs a token, and must outlive the trainer. Throws InputError, before the work, for
  /// options out of range or a job too large for memory.
  Trainer(const Corpus& corpus, TrainOptions options, Start start = {});
  Trainer(const Trainer&) = delete;
  Trainer& operator=(const Trainer&) = delete;
  ~Trainer();

  /// Fewer than the options asked for, once the run has converged.
  std::uint32_t iterations() const { return options_.iterations; }
  bool is_done() const { return chain_.iteration >= iterations(); }
  /// The last iteration that is not a finishing sweep. A longer run would pass through it too.
  std::uint32_t last_before_finishing() const {
    return iterations() - std::min(iterations(), options_.finishing_sweeps);
  }

  IterationReport step();

  const Corpus& corpus() const { return corpus_; }
  const Chain& chain() const { return chain_; }
  void read_tokens(const TokenSink& sink) const { backend_->read_tokens(sink); }
  TrainResult result() const;

 private:
  Histograms histograms() const;
  void stop_if_converged();

  const Corpus& corpus_;
  TrainOptions options_;
  int threads_;
  Chain chain_;
  std::unique_ptr<Schedule> schedule_;
  std::unique_ptr<Backend> backend_;
};

/// Runs a Trainer to its end, and calls `observer` after each iteration.
TrainResult train(const Corpus& corpus, TrainOptions options,
                  const std::function<void(const IterationReport&)>& observer = {});

}  // namespace ldatrain::lda
