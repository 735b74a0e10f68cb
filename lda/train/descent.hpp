#pragma once

#include <cstdint>
#include <functional>

#include "lda/model/model.hpp"
#include "lda/train/trainer.hpp"
#include "lda/train/tuning.hpp"

namespace ldatrain::lda {

/// Models with ever fewer topics. The first is a run of the default sampler. Each later one merges
/// topics of the one before and sweeps a little, which costs far less than a run.
class Descent {
 public:
  /// Only the priors, the device and the threads of `options` count. `corpus` must outlive it.
  Descent(const Corpus& corpus, const TrainOptions& options, std::uint64_t seed,
          DescentLengths lengths);

  /// False if `stops`, which is asked after each iteration, said so. A team calls it together.
  bool go_to(std::uint32_t wanted, const std::function<bool()>& stops);

  /// 0 before the first go_to().
  std::uint32_t topics() const { return static_cast<std::uint32_t>(result_.priors.alpha.size()); }
  Model model() const;
  /// With the iterations and seconds since the last go_to() began.
  const IterationReport& last_report() const { return report_; }

 private:
  bool train(TrainOptions options, Start start, const std::function<bool()>& stops);
  Start merged_into(const TrainOptions& options);

  const Corpus* corpus_;
  TrainOptions options_;
  DescentLengths lengths_;
  TrainResult result_;
  MeanCounts mean_;
  IterationReport report_{};
};

}  // namespace ldatrain::lda
