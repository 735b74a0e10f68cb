#include "lda/train/trainer.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <chrono>
#include <memory>

#include "corpus/base/error.hpp"
#include "lda/backends/samplers.hpp"
#include "lda/base/threads.hpp"
#include "lda/train/anchored_start.hpp"
#include "lda/train/likelihood.hpp"
#include "lda/train/schedule.hpp"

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

void check_job(const Corpus& corpus, const TrainOptions& options, int threads) {
  if (options.topics < 1 || options.topics > kMaxTopics || options.iterations < 1 ||
      !is_prior(options.alpha.value_or(0)) || !is_prior(options.beta)) {
    throw corpus::InputError(fmt::format(
        "training needs 1 to {} topics, at least one iteration, and priors from {} to {}",
        kMaxTopics, kMinPrior, kMaxPrior));
  }
  if (corpus.team->total(corpus.tokens()) == 0)
    throw corpus::InputError("the corpus has no tokens to train on");
  const SamplerInfo& sampler = sampler_info(options.sampler);
  if (sampler.is_sequential && corpus.team->size() > 1) {
    throw corpus::InputError(fmt::format(
        "the {} sampler is sequential; use one rank, or set train.sampler to alias", sampler.name));
  }
  if (options.alias_build == alias::Method::kVose) {
    throw corpus::InputError("training builds its tables with PSA or PSA+");
  }
  check_device(options);
  require_countable(corpus);
  sampler.require_memory(corpus, options, threads);
}

void check_start(const Corpus& corpus, const TrainOptions& options, const Priors& priors,
                 std::span<const Token> tokens) {
  const auto is_valid = [&](const Token& token) { return token.fits(options.topics); };
  if (priors.alpha.size() != options.topics || !priors.are_valid() ||
      (!tokens.empty() && tokens.size() != corpus.tokens()) ||
      !std::ranges::all_of(tokens, is_valid)) {
    throw corpus::InputError("the start of training does not fit the corpus and the topics");
  }
  if (options.anchors.empty()) return;
  std::vector<std::uint64_t> sizes = corpus::team_word_counts(corpus);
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
  options.warmup = warmup_length(options);
  return options;
}

Trainer::Trainer(const Corpus& corpus, TrainOptions options, Start start)
    : corpus_(corpus),
      options_(resolve(std::move(options))),
      threads_(resolve_threads(options_.threads)),
      chain_(std::move(start.chain)) {
  check_job(corpus, options_, threads_);
  if (chain_.priors.alpha.empty()) {
    chain_.priors = {std::vector(options_.topics, options_.alpha.value_or(0)), options_.beta};
  }
  check_start(corpus, options_, chain_.priors, start.tokens);
  const Stopwatch watch(chain_.seconds);
  if (!options_.anchors.empty() && corpus.team->total(start.tokens.size()) == 0) {
    start.tokens = anchored_start(corpus, options_);
  }
  schedule_ = std::make_unique<Schedule>(corpus, options_);
  backend_ = sampler_info(options_.sampler).make(corpus, options_, threads_, start.tokens);
  stop_if_converged();
}

Trainer::~Trainer() = default;

IterationReport Trainer::step() {
  const std::uint32_t iteration = ++chain_.iteration;
  Priors& priors = chain_.priors;
  std::optional<Histograms> counted;
  {
    const Stopwatch watch(chain_.seconds);
    if (schedule_->is_finishing(iteration)) {
      backend_->sweep(iteration, priors);
    } else {
      backend_->iterate(iteration, schedule_->target(iteration, priors));
    }
    if (schedule_->learns_priors(iteration)) learn_priors(counted.emplace(histograms()), priors);
    if (options_.tolerance == 0) chain_.trend.clear();
    if (schedule_->judges_convergence(iteration)) {
      if (!counted) counted = histograms();
      extend_trend(chain_.trend, log_likelihood_per_token(*counted, priors));
      chain_.trend_end = iteration;
      stop_if_converged();
    }
    // Waiting inside the scoring would take a GPU's work out of the training's seconds.
    if (schedule_->is_scored(iteration)) backend_->wait();
  }
  IterationReport report{iteration, chain_.seconds, {}};
  if (schedule_->is_scored(iteration)) {
    report.log_likelihood = log_likelihood_per_token(counted ? *counted : histograms(), priors);
  }
  return report;
}

TrainResult Trainer::result() const {
  State state = backend_->state();
  remove_anchors(state.word_topic, options_.anchors);
  return {chain_.priors, std::move(state)};
}

Histograms Trainer::histograms() const {
  Histograms counted = options_.anchors.empty()
                           ? backend_->histograms()
                           : make_histograms(corpus_, result().state, options_.topics, threads_);
  merge_documents(*corpus_.team, counted);
  return counted;
}

void Trainer::stop_if_converged() {
  if (!has_converged(chain_.trend, options_.tolerance)) return;
  options_.iterations = std::min(options_.iterations, chain_.trend_end + options_.finishing_sweeps);
  schedule_ = std::make_unique<Schedule>(corpus_, options_);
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
