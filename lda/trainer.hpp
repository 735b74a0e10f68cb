#pragma once

#include <array>
#include <cstdint>
#include <functional>
#include <memory>
#include <optional>
#include <string_view>
#include <vector>

#include "alias/table.hpp"
#include "lda/backend.hpp"
#include "lda/device.hpp"
#include "lda/state.hpp"

namespace ldatrain::lda {

enum class Sampler : std::uint8_t { kAlias, kExact };
inline constexpr std::array<std::string_view, 2> kSamplerNames = {"alias", "exact"};

struct TrainOptions {
  std::uint32_t topics = 20;
  /// Per topic, not the sum. Unset: 0.1, or 50 / topics if that is less.
  std::optional<double> alpha = {};
  double beta = 0.01;
  /// Whether to learn an asymmetric alpha and beta, starting from the values above.
  bool optimize_priors = true;

  /// All of them: warm-up and finishing sweeps included.
  std::uint32_t iterations = 1000;
  /// Iterations of the alias sampler that anneal; see schedule.hpp. Unset: by `iterations`.
  std::optional<std::uint32_t> warmup = {};
  std::uint32_t finishing_sweeps = 2;
  std::uint64_t seed = 1;
  Sampler sampler = Sampler::kAlias;
  /// Not kVose. PSA and PSA+ give different tables, and so models, from 1,024 topics on.
  alias::Method alias_build = alias::Method::kAuto;
  /// How a GPU draws proposals. The result does not depend on it, nor on the device.
  alias::Sampler alias_sampler = alias::Sampler::kLimited;
  DeviceOptions device = {};
  /// 0: the cores this process may use. The result does not depend on it.
  int threads = 0;
  /// Score every this many iterations, and the last. 0: only the last.
  std::uint32_t log_every = 10;
  /// Go on to the finishing sweeps once 50 iterations change the log-likelihood per token by less
  /// than this. 0: never.
  double tolerance = 0;
  /// They steer the sampler, and are left out of its result. Their words must occur.
  std::vector<Anchor> anchors = {};
};

/// Throws InputError if the options ask for a device that cannot run them. train() checks too.
void check_device(const TrainOptions& options);

/// `options` with a value for everything that was unset.
TrainOptions resolve(TrainOptions options);

struct IterationReport {
  std::uint32_t iteration;                ///< From 1.
  double seconds;                         ///< Of training so far, without scoring and the observer.
  std::optional<double> log_likelihood;   ///< log p(w, z) / N, if this iteration was scored.
  std::optional<double> perplexity = {};  ///< For a caller that holds documents out to fill in.
};

struct TrainResult {
  Priors priors;
  State state;
};

/// How far a run has come. With its tokens, this is all that it needs to go on.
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
