#pragma once

#include <cstdint>
#include <memory>
#include <optional>

#include "lda/mallet/sample.hpp"
#include "lda/train/trainer.hpp"

/// train-topics on the default sampler.
namespace ldatrain::mallet {

struct TrainingRequest {
  lda::Priors priors;  ///< Without a start, all topics have the same alpha.
  /// MALLET's --num-iterations. They are called sweeps here, to tell them from our iterations.
  std::uint32_t sweeps = 1000;
  bool learns_priors = false;
  bool has_symmetric_alpha = false;
  std::uint64_t seed = 1;
  int threads = 1;
};

/// What fits held-out documents at least as well as the sweeps that were asked for.
struct TrainingLength {
  std::uint32_t em_steps;  ///< For the start. With none, the sampler searches for its topics.
  std::uint32_t iterations;
};

/// A run whose progress is counted in MALLET's sweeps.
class Training {
 public:
  /// `instances` must outlive it. `start` has the topic of each token, or is empty. The request
  /// must have a sweep.
  Training(const Instances& instances, const TrainingRequest& request,
           std::vector<lda::Topic> start);

  TrainingLength length() const { return length_; }
  /// Goes on until the same part of the iterations is done as `sweep` is of the sweeps.
  void advance_to(std::uint32_t sweep);

  /// Whether the chain has more topics than were asked for.
  bool is_searching() const { return trainer_->chain().topics() > topics_; }
  /// log p(w, z) / N as MALLET has it. During the search, it is of all those topics.
  double log_likelihood_per_token();
  Sample sample() const;
  /// The mean of the last samples; it has none before those.
  lda::MeanCounts mean() const;

 private:
  const Instances& instances_;
  std::uint32_t topics_;
  std::uint32_t sweeps_;
  TrainingLength length_;
  std::unique_ptr<lda::Trainer> trainer_;
  std::optional<double> log_likelihood_;  ///< Of the last iteration, once it has been asked for.
};

}  // namespace ldatrain::mallet
