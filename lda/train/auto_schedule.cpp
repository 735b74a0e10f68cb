#include "lda/train/auto_schedule.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "lda/base/special.hpp"
#include "lda/base/threads.hpp"
#include "lda/sampling/dense.hpp"
#include "lda/train/em_start.hpp"
#include "lda/train/likelihood.hpp"
#include "lda/train/strategy.hpp"
#include "lda/train/subjects.hpp"

namespace ldatrain::lda {
namespace {

/// A check adds the log-likelihood per token to the trend, and then the log of the sum of alpha.
constexpr std::size_t kValuesPerCheck = 2;

/// The sweeps that a run of a given length spends on averaging.
std::uint32_t fixed_averaging(const TrainOptions& options) {
  const std::uint32_t usual = std::min(options.iterations / 5, kTuning.averaging.most_fixed_sweeps);
  return std::min(std::max({usual, options.finishing_sweeps, 1U}), options.iterations);
}

std::uint32_t topics_after_merging(std::uint32_t topics, std::uint32_t wanted) {
  const auto fewer = static_cast<std::uint32_t>(topics * kTuning.search.topics_kept_by_round);
  // A last round of very few merges would not be worth its iterations.
  return 8 * fewer < 9 * wanted ? wanted : fewer;
}

double value_for(std::uint32_t topics, ByTopics number) {
  const double position =
      portable_log(topics / ByTopics::kFew) / portable_log(ByTopics::kMany / ByTopics::kFew);
  return number.few + ((number.many - number.few) * std::clamp(position, 0.0, 1.0));
}

bool has_levelled_off(const std::vector<double>& trend, const StoppingRule& rule) {
  if (trend.size() != kValuesPerCheck * rule.checks) return false;
  const auto spread = [&](std::size_t first) {
    double least = trend[first];
    double most = least;
    for (std::size_t i = first; i < trend.size(); i += kValuesPerCheck) {
      least = std::min(least, trend[i]);
      most = std::max(most, trend[i]);
    }
    return most - least;
  };
  return spread(0) < rule.tolerance && spread(1) < rule.log_alpha_tolerance;
}

}  // namespace

std::uint32_t auto_warmup_length(const TrainOptions& options) {
  const bool is_fixed = options.iterations != kAutoIterations;
  const std::uint32_t room = is_fixed ? options.iterations - fixed_averaging(options) : ~0U;
  if (options.warmup) return std::min(*options.warmup, room);
  if (options.topics == 1) return 0;
  return is_fixed ? std::min(room / 3, kTuning.search.longest_fixed_warmup) : kTuning.search.warmup;
}

std::uint32_t search_topics(std::uint32_t topics) {
  if (topics == 1) return 1;
  const std::uint32_t extra =
      std::min(kTuning.search.extra_topics_per_topic * topics, kTuning.search.most_extra_topics);
  return std::min(topics + extra, kMaxTopics);
}

bool sweeps_densely(const Corpus& corpus, std::uint32_t topics) {
  const auto tokens = static_cast<double>(corpus.team->total(corpus.tokens()));
  const double bytes = 6.0 * dense_stride(topics) * static_cast<double>(corpus.vocabulary.size());
  return topics <= kMostDenseTopics &&
         bytes <= kTuning.sweeps.dense_bytes + (kTuning.sweeps.dense_bytes_per_token * tokens);
}

AutoSchedule::AutoSchedule(const Corpus& corpus, const TrainOptions& options)
    : options_(options),
      warmup_(options.warmup.value_or(0)),
      tokens_(static_cast<double>(corpus.team->total(corpus.tokens()))),
      tokens_per_document_(tokens_ / static_cast<double>(corpus.team->total(corpus.documents()))),
      tokens_per_word_(tokens_ /
                       static_cast<double>(used_words(corpus, resolve_threads(options.threads)))),
      is_dense_(!options.has_labels() && sweeps_densely(corpus, options.topics)),
      starts_with_em_(is_dense_ && !is_fixed() && warmup_ > 0 && options.anchors.empty() &&
                      has_long_documents(corpus) &&
                      !has_bursts(corpus, resolve_threads(options.threads))) {}

bool AutoSchedule::gathers_subjects() const {
  return !options_.anchors.empty() && seeded_topics(options_.anchors) < options_.topics;
}

Batching AutoSchedule::batching() const {
  const Tuning::Sweeps& sweeps = kTuning.sweeps;
  return {sweeps.batches, is_dense_ ? sweeps.longest_dense_piece : sweeps.longest_sparse_piece};
}

Start AutoSchedule::fresh_start() const {
  Priors priors = given_priors(options_);
  if (options_.has_labels()) return sweeps_from(std::move(priors), {});
  if (starts_with_em_) {
    if (options_.optimize_priors)
      priors = {std::vector(options_.topics, kTuning.em.alpha), kTuning.em.beta};
    return em_then_sweeps(std::move(priors), kTuning.em.steps);
  }
  const std::uint32_t topics = search_topics(options_.topics);
  if (warmup_ == 0 || topics == options_.topics) return {{.priors = std::move(priors)}};
  priors.alpha.assign(topics, std::max(priors.alpha.front() * kTuning.search.alpha, kMinPrior));
  const Tuning::GeneralTopic& general = kTuning.general;
  if (options_.optimize_priors && !options_.symmetric_alpha &&
      options_.topics >= general.fewest_topics) {
    priors.alpha.back() =
        std::max(priors.alpha.back(),
                 std::min(general.alpha_per_token * tokens_per_document_, general.most_alpha));
  }
  return {{.priors = std::move(priors)}};
}

Stage AutoSchedule::ruled_stage(TrainingPhase phase, std::uint32_t topics,
                                StoppingRule rule) const {
  Stage stage{phase, topics};
  if (phase == TrainingPhase::kSettle && options_.tolerance > 0)
    rule.tolerance = options_.tolerance;
  if (!is_fixed() || options_.tolerance > 0) stage.rule = rule;
  if (!is_fixed()) {
    stage.longest = rule.most_iterations;
  } else {
    stage.last_iteration = options_.iterations - fixed_averaging(options_);
    if (phase == TrainingPhase::kSearch) stage.longest = warmup_ / 10;
  }
  return stage;
}

void AutoSchedule::plan(const Chain& chain, std::optional<std::uint32_t> loose_sweeps) {
  using enum TrainingPhase;
  const std::uint32_t wanted = options_.topics;
  std::uint32_t topics = chain.topics();
  if (chain.phase == kSearch && chain.stage_start < warmup_) {
    stages_.push_back({kSearch, topics, /*is_warmup=*/true});
    stages_.back().last_iteration = warmup_;
    topics = topics_after_merging(topics, wanted);
  } else if (chain.phase == kSearch && topics == wanted) {
    // With no warm-up, the start is taken to be good already.
    stages_.push_back({.phase = kSearch, .topics = topics, .longest = 0});
  }
  for (; topics > wanted; topics = topics_after_merging(topics, wanted)) {
    stages_.push_back(ruled_stage(kSearch, topics, kTuning.search.rule));
    if (warmup_ == 0) stages_.back().longest = 0;
  }
  stages_.push_back(ruled_stage(kSettle, wanted, kTuning.settling.rule));
  // Loose sweeps would let free topics take back the subjects.
  stages_.back().loose_sweeps =
      loose_sweeps.value_or(starts_with_em_ || gathers_subjects() || has_only_labels()
                                ? 0
                                : std::min(kTuning.settling.loose_sweeps, warmup_ / 2));
  if (options_.has_covariates())
    stages_.back().shortest = stages_.back().loose_sweeps + kTuning.covariates.settling_sweeps;
  stages_.push_back({kAverage, wanted});
}

const Stage& AutoSchedule::stage_of(const Chain& chain) const {
  return *std::ranges::find_if(stages_, [&](const Stage& stage) {
    return stage.phase == chain.phase && stage.topics == chain.topics();
  });
}

std::uint32_t AutoSchedule::fewest_samples() const {
  const Tuning::Averaging& averaging = kTuning.averaging;
  if (starts_with_em_) return averaging.fewest_samples_after_em;
  if (has_only_labels()) return averaging.fewest_samples_of_labels;
  return tokens_per_word_ >= averaging.large_count * options_.topics
             ? averaging.fewest_samples_of_large_counts
             : static_cast<std::uint32_t>(
                   std::lround(value_for(options_.topics, averaging.fewest_samples)));
}

Target AutoSchedule::target(const Chain& chain) const {
  const Stage& stage = stage_of(chain);
  Target target{chain.priors};
  const double mean_word_count = tokens_per_word_ / chain.topics();
  if (stage.is_warmup) {
    const Tuning::Search& search = kTuning.search;
    const double done = static_cast<double>(chain.iteration) / warmup_;
    const double first = value_for(options_.topics, search.first_smoothing);
    target.priors.beta +=
        mean_word_count * first * portable_exp(portable_log(search.last_smoothing / first) * done);
    target.sharpness = done < 0.5 ? search.sharpness * (1 - (2 * done)) : 0;
  } else if (chain.stage_length() < stage.loose_sweeps) {
    const Tuning::Settling& settling = kTuning.settling;
    const double left = 1 - (static_cast<double>(chain.stage_length()) / stage.loose_sweeps);
    target.priors.beta +=
        mean_word_count * value_for(options_.topics, settling.word_loosening) * left * left;
    const double added =
        tokens_per_document_ / chain.topics() *
        std::clamp(tokens_per_document_ / settling.tokens_per_loosening,
                   settling.least_document_loosening, settling.most_document_loosening);
    for (double& alpha : target.priors.alpha) alpha += added * left * left;
  }
  return target;
}

bool AutoSchedule::learns_priors(const Chain& chain) const {
  const std::uint32_t every = chain.phase == TrainingPhase::kAverage
                                  ? 2 * kTuning.averaging.sample_every
                                  : kTuning.settling.rule.every;
  return options_.optimize_priors && chain.topics() == options_.topics &&
         !stage_of(chain).is_warmup &&
         (chain.stage_length() % every == 0 || chain.iteration == options_.iterations);
}

bool AutoSchedule::learns_coefficients(const Chain& chain) const {
  if (!options_.has_covariates() || chain.phase == TrainingPhase::kSearch) return false;
  if (chain.phase == TrainingPhase::kAverage)
    return chain.stage_length() % kTuning.covariates.learn_every_in_averaging == 1;
  const std::uint32_t loose = stage_of(chain).loose_sweeps;
  return chain.stage_length() >= loose &&
         (chain.stage_length() - loose) % kTuning.covariates.learn_every == 0;
}

bool AutoSchedule::watches_general_topic(const Chain& chain) const {
  return stage_of(chain).is_warmup && chain.topics() > options_.topics &&
         chain.priors.alpha.back() > chain.priors.alpha.front() &&
         chain.iteration % kTuning.general.watch_every == 0;
}

void AutoSchedule::restrain_general_topic(Chain& chain, const Histograms& histograms) const {
  double tokens = 0;
  for (const auto [count, documents] : histograms.document_topic.back())
    tokens += static_cast<double>(count) * static_cast<double>(documents);
  std::vector<double>& alpha = chain.priors.alpha;
  if (tokens > kTuning.general.most_share * tokens_) alpha.back() = alpha.front();
}

bool AutoSchedule::judges_convergence(const Chain& chain) const {
  const Stage& stage = stage_of(chain);
  // While the priors are raised, a steady likelihood says little about the posterior.
  return stage.rule && chain.stage_length() + stage.rule->every > stage.loose_sweeps &&
         chain.stage_length() % stage.rule->every == 0;
}

void AutoSchedule::extend_trend(Chain& chain, const Histograms& histograms) const {
  const std::vector<double>& alpha = chain.priors.alpha;
  std::vector<double>& trend = chain.trend;
  trend.push_back(log_likelihood_per_token(histograms, chain.priors));
  trend.push_back(portable_log(std::accumulate(alpha.begin(), alpha.end(), 0.0)));
  // A checkpoint of an earlier version may hold more checks than the rule compares.
  while (trend.size() > kValuesPerCheck * stage_of(chain).rule.value_or(StoppingRule()).checks)
    trend.erase(trend.begin(), trend.begin() + kValuesPerCheck);
  chain.trend_end = chain.iteration;
}

bool AutoSchedule::is_sample(const Chain& chain) const {
  if (chain.iteration == expected_end(chain)) return true;
  return chain.stage_length() % kTuning.averaging.sample_every == 0;
}

bool AutoSchedule::is_stage_over(const Chain& chain) const {
  const Stage& stage = stage_of(chain);
  return chain.iteration >= stage.last_iteration || chain.stage_length() >= stage.longest ||
         (stage.rule && chain.stage_length() >= stage.shortest &&
          has_levelled_off(chain.trend, *stage.rule));
}

bool AutoSchedule::has_enough(const Chain& chain, const Average& average) const {
  if (is_fixed()) return chain.iteration >= expected_end(chain);
  if (chain.stage_length() < options_.finishing_sweeps || !is_sample(chain)) return false;
  const std::uint32_t samples = average.words().samples;
  return average.is_full() || (samples >= fewest_samples() &&
                               average.last_change() < kTuning.averaging.least_gain * samples);
}

std::uint32_t AutoSchedule::expected_end_of_search(const Chain& chain) const {
  if (chain.phase != TrainingPhase::kSearch) return chain.iteration;
  return std::max(2 * warmup_, chain.iteration);
}

std::uint32_t AutoSchedule::expected_start_of_averaging(const Chain& chain) const {
  if (chain.phase == TrainingPhase::kAverage) return chain.stage_start;
  const bool is_settling = chain.phase == TrainingPhase::kSettle;
  if (is_settling && is_stage_over(chain)) return chain.iteration;
  if (is_fixed()) return options_.iterations - fixed_averaging(options_);
  const std::uint32_t settling_start =
      is_settling ? chain.stage_start : expected_end_of_search(chain);
  return std::max(settling_start + kTuning.settling.usual_length, chain.iteration + 1);
}

std::uint32_t AutoSchedule::expected_end(const Chain& chain) const {
  const std::uint32_t start = expected_start_of_averaging(chain);
  if (is_fixed()) return std::min(options_.iterations, start + fixed_averaging(options_));
  return std::max(start + (fewest_samples() * kTuning.averaging.sample_every), chain.iteration + 1);
}

}  // namespace ldatrain::lda
