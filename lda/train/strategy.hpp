#pragma once

#include <memory>
#include <optional>
#include <vector>

#include "lda/backends/placement.hpp"
#include "lda/train/trainer.hpp"

namespace ldatrain::lda {

/// What a Trainer's iterations do. The functions that Trainer also has are described there.
class Strategy {
 public:
  Strategy(const Strategy&) = delete;
  Strategy& operator=(const Strategy&) = delete;
  virtual ~Strategy() = default;

  virtual std::uint32_t iterations() const = 0;
  virtual std::uint32_t last_before_finishing() const = 0;
  /// Does the next iteration. Returns histograms(), if it needed them itself.
  virtual std::optional<Histograms> step() = 0;

  virtual TrainResult result() const { return {chain_.priors, state()}; }
  virtual Average* average() { return nullptr; }
  virtual const Chain& checkpoint_chain() const { return chain_; }
  virtual void read_checkpoint_tokens(const TokenSink& sink) const { backend().read_tokens(sink); }

  virtual const Backend& backend() const = 0;
  const Placement& placement() const { return placement_; }
  const Beginning& beginning() const { return beginning_; }
  /// Of the whole team, without the anchors.
  Histograms histograms() const;

 protected:
  /// `options` are resolved and checked. All three must outlive the strategy, which keeps `chain`
  /// up to date, but for its seconds.
  Strategy(const Corpus& corpus, const TrainOptions& options, Chain& chain);

  /// Decides whether to try a GPU, and if so compares it with the CPU.
  void choose_device(Stages stages, Workload work);
  /// Without the anchors.
  State state() const;

  // NOLINTBEGIN(readability-identifier-naming): the strategies use these as their own members
  const Corpus& corpus_;
  const TrainOptions& options_;
  Chain& chain_;
  int threads_;
  Placement placement_;
  Beginning beginning_;
  // NOLINTEND(readability-identifier-naming)
};

/// Follows a Schedule, on one back end.
std::unique_ptr<Strategy> make_plain_strategy(const Corpus& corpus, const TrainOptions& options,
                                              Chain& chain, std::vector<Token> tokens);

/// Searches, settles and averages, as an AutoSchedule says. `chain` has been taken from `start`.
std::unique_ptr<Strategy> make_auto_strategy(const Corpus& corpus, const TrainOptions& options,
                                             Chain& chain, Start start);

/// The priors that `options` give, for all topics alike.
inline Priors given_priors(const TrainOptions& options) {
  return {std::vector(options.topics, options.alpha.value_or(0)), options.beta};
}

}  // namespace ldatrain::lda
