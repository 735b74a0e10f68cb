#pragma once

#include <cstdint>
#include <limits>
#include <optional>
#include <vector>

#include "lda/model/average.hpp"
#include "lda/sampling/batching.hpp"
#include "lda/train/trainer.hpp"
#include "lda/train/tuning.hpp"

namespace ldatrain::lda {

/// The iterations of warm-up that suit the default sampler, if `options` ask for none.
std::uint32_t auto_warmup_length(const TrainOptions& options);

/// The most topics that a search for `topics` uses.
std::uint32_t search_topics(std::uint32_t topics);

/// Whether sweeps use a words x topics matrix. If not, they are sparse. A team calls it together.
bool sweeps_densely(const Corpus& corpus, std::uint32_t topics);

/// A run of iterations with one number of topics and one kind of iteration. It ends with whichever
/// of its limits and its rule comes first.
struct Stage {
  static constexpr std::uint32_t kNoLimit = std::numeric_limits<std::uint32_t>::max();

  TrainingPhase phase;
  std::uint32_t topics;
  bool is_warmup = false;
  std::uint32_t loose_sweeps = 0;  ///< The first ones, which have raised priors.
  std::uint32_t last_iteration = kNoLimit;
  std::uint32_t longest = kNoLimit;
  std::optional<StoppingRule> rule = {};
  std::uint32_t shortest = 0;  ///< Its rule cannot end it sooner.
};

/// The stages of the default sampler, and what each of their iterations does. Each answer depends
/// on the chain, the options and the corpus's size alone. docs/internals/sampler.md gives the
/// reasons.
///
/// The search has several stages: the warm-up, and one after each round of merging. Settling and
/// averaging have one each.
class AutoSchedule {
 public:
  /// `options` must be resolved, and outlive the schedule.
  AutoSchedule(const Corpus& corpus, const TrainOptions& options);

  bool is_dense() const { return is_dense_; }
  Batching batching() const;
  /// Whether some topics are seeded and others free; see subjects.hpp.
  bool gathers_subjects() const;

  /// How a chain with no tokens begins: by EM, or at random with the topics of the search.
  Start fresh_start() const;
  /// Lists the stages from that of `chain` on. The functions below need it.
  void plan(const Chain& chain, std::optional<std::uint32_t> loose_sweeps);
  const Stage& stage_after(const Chain& chain) const { return *(&stage_of(chain) + 1); }

  // These are about the iteration that `chain` has just reached.
  Target target(const Chain& chain) const;
  bool learns_priors(const Chain& chain) const;
  bool learns_coefficients(const Chain& chain) const;
  /// Where topics are faint, the one for general words would take nearly all tokens.
  bool watches_general_topic(const Chain& chain) const;
  void restrain_general_topic(Chain& chain, const Histograms& histograms) const;
  /// Whether its likelihood extends the trend.
  bool judges_convergence(const Chain& chain) const;
  void extend_trend(Chain& chain, const Histograms& histograms) const;
  bool is_sample(const Chain& chain) const;

  /// For the search and for settling.
  bool is_stage_over(const Chain& chain) const;
  /// Whether averaging is over, and with it the run.
  bool has_enough(const Chain& chain, const Average& average) const;

  /// The last two-pass iteration, or the one that `chain` has reached if that is later.
  std::uint32_t expected_end_of_search(const Chain& chain) const;
  /// The iteration after which averaging begins. It is exact once settling is over.
  std::uint32_t expected_start_of_averaging(const Chain& chain) const;
  /// For a run that goes on. It is exact if the options give a number.
  std::uint32_t expected_end(const Chain& chain) const;

 private:
  bool is_fixed() const { return options_.iterations != kAutoIterations; }
  bool has_only_labels() const {
    return options_.has_labels() && options_.features->labels == options_.topics;
  }
  const Stage& stage_of(const Chain& chain) const;
  Stage ruled_stage(TrainingPhase phase, std::uint32_t topics, StoppingRule rule) const;
  std::uint32_t fewest_samples() const;

  const TrainOptions& options_;
  std::uint32_t warmup_;
  double tokens_;
  double tokens_per_document_;
  double tokens_per_word_;
  bool is_dense_;
  bool starts_with_em_;
  std::vector<Stage> stages_;
};

}  // namespace ldatrain::lda
