#pragma once

#include <cstdint>
#include <functional>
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

/// `has_start`: each token has a topic already.
TrainingLength length_for(const Corpus& corpus, const TrainingRequest& request, bool has_start);

/// The chain, between two of its iterations.
class Progress {
 public:
  Progress(const Instances& instances, const lda::Trainer& trainer, std::size_t topics)
      : instances_(instances), trainer_(trainer), topics_(topics) {}

  /// Whether the chain has more topics than were asked for.
  bool is_searching() const { return trainer_.chain().topics() > topics_; }
  /// log p(w, z) / N as MALLET has it. During the search, it is of all those topics.
  double log_likelihood_per_token();
  Sample sample() const;

 private:
  const Instances& instances_;
  const lda::Trainer& trainer_;
  std::size_t topics_;
  std::optional<double> log_likelihood_;  ///< Once it has been asked for.
};

/// The last sample, and the mean that the inferencer takes its probabilities from.
struct Trained {
  Sample sample;
  lda::MeanCounts mean = {};
};

/// Calls `after_sweep` for each of MALLET's sweeps, from 1; the request must have one. `start` has
/// the topic of each token, or is empty.
Trained train(const Instances& instances, const TrainingRequest& request, TrainingLength length,
              std::vector<lda::Topic> start,
              const std::function<void(std::uint32_t sweep, Progress&)>& after_sweep);

}  // namespace ldatrain::mallet
