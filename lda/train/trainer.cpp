#include "lda/train/trainer.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <chrono>
#include <memory>

#include "corpus/base/error.hpp"
#include "lda/backends/alias_sampler.hpp"
#include "lda/backends/samplers.hpp"
#include "lda/base/threads.hpp"
#include "lda/train/auto_schedule.hpp"
#include "lda/train/likelihood.hpp"
#include "lda/train/schedule.hpp"
#include "lda/train/strategy.hpp"

namespace ldatrain::lda {
namespace {

/// Adds its own lifetime, in seconds, to a sum.
class Stopwatch {
 public:
  explicit Stopwatch(double& seconds) : seconds_(seconds) {}
  Stopwatch(const Stopwatch&) = delete;
  Stopwatch& operator=(const Stopwatch&) = delete;
  ~Stopwatch() { seconds_ += std::chrono::duration<double>(Clock::now() - start_).count(); }

 private:
  using Clock = std::chrono::steady_clock;

  double& seconds_;
  Clock::time_point start_ = Clock::now();
};

void check_features(const Corpus& corpus, const TrainOptions& options, const Chain& chain) {
  const std::string_view key = options.has_labels() ? "model.labels" : "model.covariates";
  const auto refuse = [&](bool condition, std::string_view problem) {
    if (condition) throw corpus::InputError(fmt::format("{} {}", key, problem));
  };
  refuse(options.features->of_team.row_of.size() != corpus.team->total(corpus.documents()),
         "needs features for each document");
  refuse(options.sampler != Sampler::kAuto, "needs the default sampler; set train.sampler to auto");
  if (options.has_covariates()) {
    refuse(!options.optimize_priors,
           "learns each document's alpha; set model.optimize_priors to true");
    return;
  }
  refuse(options.features->labels > options.topics,
         fmt::format("has {} labels, but model.topics is {}; each label needs a topic, so raise "
                     "that or leave it out",
                     options.features->labels, options.topics));
  refuse(options.device.kind == Device::kCuda,
         "trains on the CPU; set train.device to auto or cpu");
  refuse(!options.anchors.empty(), "names the first topics, as model.seed_words does; keep one");
  refuse(chain.phase == TrainingPhase::kSearch, "cannot go on from a run without labels");
}

void check_job(const Corpus& corpus, const TrainOptions& options, const Chain& chain) {
  if (options.topics < 1 || options.topics > kMaxTopics || !is_prior(options.alpha.value_or(0)) ||
      !is_prior(options.beta)) {
    throw corpus::InputError(fmt::format("training needs 1 to {} topics, and priors from {} to {}",
                                         kMaxTopics, kMinPrior, kMaxPrior));
  }
  if (corpus.team->total(corpus.tokens()) == 0)
    throw corpus::InputError("the corpus has no tokens to train on");
  const SamplerInfo& sampler = sampler_info(options.sampler);
  if (sampler.is_sequential && corpus.team->size() > 1) {
    throw corpus::InputError(fmt::format(
        "the {} sampler is sequential; use one rank, or set train.sampler to auto", sampler.name));
  }
  if (options.alias_build == alias::Method::kVose) {
    throw corpus::InputError("training builds its tables with PSA or PSA+");
  }
  if (options.features) check_features(corpus, options, chain);
  check_device(options);
  require_countable(corpus, resolve_threads(options.threads));
  const bool is_only_dense = options.sampler == Sampler::kAuto &&
                             chain.phase > TrainingPhase::kSearch &&
                             sweeps_densely(corpus, options.topics);
  (is_only_dense ? require_dense_memory : sampler.require_memory)(corpus, options,
                                                                  resolve_threads(options.threads));
}

void check_start(const Corpus& corpus, const TrainOptions& options, const Chain& chain,
                 std::span<const Token> tokens) {
  const bool has_priors = !chain.priors.alpha.empty();
  const std::uint32_t topics = has_priors ? chain.topics() : options.topics;
  const bool is_searching =
      options.sampler == Sampler::kAuto && chain.phase == TrainingPhase::kSearch;
  const auto is_valid = [&](const Token& token) { return token.fits(topics); };
  if (topics < options.topics ||
      topics > (is_searching ? search_topics(options.topics) : options.topics) ||
      (has_priors ? !chain.priors.are_valid() : chain.phase != TrainingPhase::kNone) ||
      chain.stage_start > chain.iteration ||
      (!tokens.empty() && tokens.size() != corpus.tokens()) ||
      !std::ranges::all_of(tokens, is_valid)) {
    throw corpus::InputError("the start of training does not fit the corpus and the topics");
  }
  if (options.anchors.empty()) return;
  std::vector<std::uint64_t> sizes =
      corpus::team_word_counts(corpus, resolve_threads(options.threads));
  for (const auto& [word, topic, count] : options.anchors) {
    const bool occurs = word < sizes.size() && sizes[word] > 0;
    if (occurs) sizes[word] += count;
    if (!occurs || topic >= options.topics || count == 0 || sizes[word] > kMaxGroupTokens) {
      throw corpus::InputError("an anchor needs a word that occurs, a topic, and a count in range");
    }
  }
}

}  // namespace

TrainOptions resolve(TrainOptions options) {
  options.alpha = options.alpha.value_or(std::min(0.1, 50.0 / std::max(options.topics, 1U)));
  if (options.iterations == kAutoIterations && options.sampler != Sampler::kAuto)
    options.iterations = kTuning.plain.iterations;
  if (options.has_labels() && options.device.kind == Device::kAuto)
    options.device.kind = Device::kCpu;
  options.warmup =
      options.sampler == Sampler::kAuto ? auto_warmup_length(options) : warmup_length(options);
  return options;
}

Start sweeps_from(Priors priors, std::vector<Token> tokens,
                  std::optional<std::uint32_t> loose_sweeps) {
  return {.chain = {.priors = std::move(priors), .phase = TrainingPhase::kSettle},
          .tokens = std::move(tokens),
          .loose_sweeps = loose_sweeps};
}

Start em_then_sweeps(Priors priors, std::uint32_t steps) {
  Start start = sweeps_from(std::move(priors), {}, 0);
  start.em_steps = steps;
  return start;
}

Trainer::Trainer(const Corpus& corpus, TrainOptions options, Start start)
    : corpus_(corpus), options_(resolve(std::move(options))), chain_(start.chain) {
  check_job(corpus, options_, chain_);
  check_start(corpus, options_, chain_, start.tokens);
  const Stopwatch watch(chain_.seconds);
  strategy_ = options_.sampler == Sampler::kAuto
                  ? make_auto_strategy(corpus, options_, chain_, std::move(start))
                  : make_plain_strategy(corpus, options_, chain_, std::move(start.tokens));
}

Trainer::~Trainer() = default;

IterationReport Trainer::step() {
  // A failure is reported before the next step, so that the caller has had the report of each.
  strategy_->placement().require_working_gpu();
  std::optional<Histograms> counted;
  bool is_scored = false;
  {
    const Stopwatch watch(chain_.seconds);
    counted = strategy_->step();
    is_scored = is_done() || is_logged(options_, chain_.iteration);
    // Waiting inside the scoring would take a GPU's work out of the training's seconds.
    if (is_scored) strategy_->backend().wait();
  }
  IterationReport report{chain_.iteration, chain_.seconds, {}, {}, chain_.phase};
  if (is_scored) {
    report.log_likelihood =
        log_likelihood_per_token(counted ? *counted : strategy_->histograms(), chain_.priors);
  }
  if (is_done()) strategy_->placement().require_working_gpu();
  return report;
}

const Beginning& Trainer::beginning() const { return strategy_->beginning(); }

std::uint32_t Trainer::iterations() const { return strategy_->iterations(); }

std::uint32_t Trainer::last_before_finishing() const { return strategy_->last_before_finishing(); }

void Trainer::read_tokens(const TokenSink& sink) const { strategy_->backend().read_tokens(sink); }

Histograms Trainer::histograms() const { return strategy_->histograms(); }

const Chain& Trainer::checkpoint_chain() const { return strategy_->checkpoint_chain(); }

void Trainer::read_checkpoint_tokens(const TokenSink& sink) const {
  strategy_->read_checkpoint_tokens(sink);
}

TrainResult Trainer::result() const {
  TrainResult result = strategy_->result();
  if (is_done()) strategy_->placement().require_working_gpu();
  return result;
}

const Average* Trainer::average() const {
  const Average* average = strategy_->average();
  if (is_done()) strategy_->placement().require_working_gpu();
  return average;
}

std::optional<Average> Trainer::release_average() {
  Average* average = strategy_->average();
  if (is_done()) strategy_->placement().require_working_gpu();
  return average != nullptr ? std::optional(std::move(*average)) : std::nullopt;
}

TrainResult train(const Corpus& corpus, TrainOptions options,
                  const std::function<void(const IterationReport&)>& observer) {
  if (!observer) options.log_every = 0;
  Trainer trainer(corpus, std::move(options));
  while (!trainer.is_done()) {
    const IterationReport report = trainer.step();
    if (observer) observer(report);
  }
  return trainer.result();
}

}  // namespace ldatrain::lda
