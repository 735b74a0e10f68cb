#pragma once

#include <cstddef>
#include <cstdint>

/// The numbers that were found by measurement, for every schedule. The manual's page on the sampler
/// gives the reasons at length.
namespace ldatrain::lda {

/// A stage is over once its last `checks`, which are `every` iterations apart, all have about the
/// same log-likelihood per token and the same sum of alpha.
struct StoppingRule {
  std::uint32_t every;
  std::size_t checks;
  double tolerance;
  std::uint32_t most_iterations;
  double log_alpha_tolerance = 0.15;
};

/// Of the short runs that score numbers of topics, in iterations.
struct DescentLengths {
  std::uint32_t first_run;
  std::uint32_t step;  ///< After each round of merging.
  std::uint32_t loose_sweeps;
};

/// A number that goes from `few` to `many` with the logarithm of K, between these two values of K.
struct ByTopics {
  static constexpr double kFew = 100;
  static constexpr double kMany = 1000;

  double few;
  double many;
};

struct Tuning {
  struct Search {
    std::uint32_t extra_topics_per_topic = 5;
    std::uint32_t most_extra_topics = 3000;  ///< Merging takes time for each pair of topics.
    double topics_kept_by_round = 0.8;
    double alpha = 0.24;  ///< Times the given alpha.
    std::uint32_t warmup = 46;
    std::uint32_t longest_fixed_warmup = 200;  ///< In a run of a given length.
    /// The addition to beta, in units of the mean n_wk, falls geometrically from this to the next.
    /// With many topics that mean is tiny, and they would freeze at once.
    ByTopics first_smoothing = {0.4, 0.9};
    double last_smoothing = 0.03;
    double sharpness = -0.1;  ///< It rises to zero in the first half of the warm-up.
    /// A free topic joins a seeded one from this SubjectPart::richness on.
    double least_richness = 0.07;
    StoppingRule rule = {.every = 3, .checks = 2, .tolerance = 0.05, .most_iterations = 30};
  };

  /// One topic of the search has a large alpha, to collect the general words.
  struct GeneralTopic {
    double alpha_per_token = 0.2;  ///< Of a document of mean length.
    double most_alpha = 25;
    std::uint32_t fewest_topics = 6;  ///< A smaller model cannot spare one.
    double most_share = 0.6;          ///< Of all tokens. Above it, the topic loses that alpha.
    std::uint32_t watch_every = 10;
  };

  /// With smaller priors, its topics told cell types apart less well.
  struct Em {
    std::uint32_t steps = 120;
    double alpha = 1;
    double beta = 0.1;
  };

  /// Settling starts with additions to beta and alpha, in units of the mean n_wk and n_dk.
  struct Settling {
    std::uint32_t loose_sweeps = 23;
    ByTopics word_loosening = {0.25, 1};
    /// Long documents hold their tokens more firmly in the few topics that the search left them. So
    /// their loosening is their mean length divided by this, within the next two.
    double tokens_per_loosening = 1600;
    double least_document_loosening = 0.3;
    double most_document_loosening = 0.7;
    std::uint32_t usual_length = 30;  ///< Only for forecasts.
    StoppingRule rule = {.every = 5, .checks = 2, .tolerance = 0.02, .most_iterations = 500};
  };

  struct Averaging {
    std::uint32_t sample_every = 3;
    /// The gain from one more sample is its change to the mean, divided by the samples so far.
    double least_gain = 8e-4;
    ByTopics fewest_samples = {22, 16};  ///< With many topics, sweeps are most of the time.
    std::uint32_t fewest_samples_after_em = 12;
    std::uint32_t fewest_samples_of_labels = 6;  ///< With no free topics, few tokens have a choice.
    /// Large counts change little from sample to sample while they still drift, so the rule on the
    /// gain would stop too soon. Counts are large from this mean n_wk on.
    double large_count = 4;
    std::uint32_t fewest_samples_of_large_counts = 26;
    std::uint32_t most_fixed_sweeps = 100;  ///< In a run of a given length.
  };

  /// The regression of alpha on covariates. It starts when the loose sweeps are over.
  struct Covariates {
    std::uint32_t settling_sweeps = 18;  ///< The fewest from then on.
    std::uint32_t learn_every = 3;
    std::uint32_t learn_every_in_averaging = 18;
    /// Each time, it takes as many steps as cost about a sweep, or cost this many products.
    std::uint64_t free_work = 1'000'000;
    std::uint64_t most_steps = 6;
    double longest_step = 0.5;
    // Of the coefficients' normal prior.
    double first_variance = 0.25;
    double least_variance = 1e-3;
    double most_variance = 9;
    double intercept_variance = 100;
    double pooled_degrees = 2;  ///< The weight of a term's other topics, in coefficients.
  };

  struct Sweeps {
    std::uint32_t batches = 8;
    std::uint32_t longest_dense_piece = 512;
    std::uint32_t longest_sparse_piece = 1024;  ///< Each piece counts its whole document.
    /// A words x topics matrix may take this much, and the next for each token.
    double dense_bytes = 96e6;
    double dense_bytes_per_token = 12;
  };

  /// The samplers alias and exact. Their bytes are fixed, so these numbers must not change.
  struct Plain {
    std::uint32_t iterations = 1000;
    std::uint32_t longest_warmup = 200;
    double first_smoothing = 0.4;
    double last_smoothing = 0.01;
    /// Sharpness rises from this to zero, and in the last iterations of the warm-up to the next.
    double first_sharpness = -0.1;
    double last_sharpness = 0.15;
    double most_sharp_iterations = 50;
    std::uint32_t learn_every = 10;
    std::size_t half_trend = 5;
  };

  struct Descent {
    DescentLengths usual = {.first_run = 120, .step = 18, .loose_sweeps = 4};
    /// Faint topics take many iterations to form, and to recover from a merge.
    DescentLengths faint = {.first_run = 1000, .step = 80, .loose_sweeps = 5};
    std::uint32_t samples = 3;
  };

  /// What fits held-out documents at least as well as a number of MALLET's sweeps.
  struct Mallet {
    std::uint32_t shortest_search = 30;
    std::uint32_t usual_search = 100;  ///< Beyond it, an iteration is worth two sweeps.
    std::uint32_t fewest_em_steps = 15;
    std::uint32_t sweeps_per_em_step = 6;
    std::uint32_t fewest_iterations_after_em = 3;
    std::uint32_t sweeps_per_iteration_after_em = 16;
    std::uint32_t sweeps_per_slow_iteration_after_em = 2;  ///< With learned priors, or on text.
  };

  Search search;
  GeneralTopic general;
  Em em;
  Settling settling;
  Averaging averaging;
  Covariates covariates;
  Sweeps sweeps;
  Plain plain;
  Descent descent;
  Mallet mallet;
};

inline constexpr Tuning kTuning;

}  // namespace ldatrain::lda
