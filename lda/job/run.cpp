#include "lda/job/run.hpp"

#include <algorithm>
#include <utility>

#include "corpus/base/error.hpp"
#include "corpus/base/log.hpp"
#include "corpus/base/memory.hpp"
#include "corpus/base/strings.hpp"
#include "lda/base/threads.hpp"
#include "lda/eval/perplexity.hpp"
#include "lda/infer/inference.hpp"
#include "lda/io/binary.hpp"
#include "lda/io/checkpointer.hpp"
#include "lda/job/inputs.hpp"

namespace ldatrain::lda {
namespace {

/// While training goes on, held-out documents get this many sweeps, so that scoring stays cheap.
constexpr std::uint32_t kInterimSweeps = 10;

void require_topics_of(const StoredState& state, const Config& config) {
  const std::size_t topics = state.priors.alpha.size();
  const bool is_given = config.topics_given || config.train.topics != TrainOptions().topics;
  if (!is_given || config.train.topics == topics) return;
  throw corpus::InputError(
      fmt::format("{}: it has {} topics, but model.topics is {}; set that to {}, or leave it out",
                  state.name, topics, config.train.topics, topics));
}

std::optional<StoredState> initial_state(const Config& config) {
  if (config.initial_state.empty()) return {};
  if (config.source.team->size() > 1) {
    throw corpus::InputError(
        "train.initial_state is read whole, by one process; run ldatrain on it for a few "
        "iterations, and resume that run on many ranks, without this key");
  }
  StoredState state = read_state(config.initial_state);
  require_topics_of(state, config);
  return state;
}

std::shared_ptr<const Dataset> assemble(const Config& config, corpus::TrainingCorpus loaded,
                                        std::optional<StoredState> start) {
  Holdout held = hold_out(loaded.corpus, config.holdout, config.train.seed);
  if (config.holdout > 0) {
    logger().info("holding out {} documents", held.corpus.team->total(held.places.size()));
  }
  return std::make_shared<const Dataset>(
      Dataset{std::move(loaded), std::move(held), std::move(start)});
}

/// A state brings its own K, and is past any warm-up.
void adopt_state(const StoredState& state, Config& config) {
  require_topics_of(state, config);
  config.train.topics = static_cast<std::uint32_t>(state.priors.alpha.size());
  config.train.warmup = config.train.warmup.value_or(0);
}

}  // namespace

std::shared_ptr<const Dataset> make_dataset(const Config& config, corpus::TrainingCorpus loaded) {
  return assemble(config, std::move(loaded), initial_state(config));
}

std::shared_ptr<const Dataset> load_dataset(const Config& config) {
  std::optional<StoredState> start = initial_state(config);
  corpus::TrainingCorpus loaded;
  if (start && config.source.paths.empty() && config.source.texts == nullptr) {
    loaded.corpus = start->corpus;
    loaded.rules = config.rules;
    // New text could never match a word with a capital otherwise.
    for (const std::string& word : loaded.corpus.vocabulary) {
      if (word != corpus::ascii_lower(word)) loaded.rules.lowercase = false;
    }
  } else {
    Config noted = config;
    noted.source.keep_notes = config.source.keep_notes || config.output.report;
    loaded = load_corpus(noted);
  }
  return assemble(config, std::move(loaded), std::move(start));
}

Run::Run(Config config, std::shared_ptr<const Dataset> data, Checkpointer* checkpointer)
    : config_(std::move(config)), data_(std::move(data)), checkpointer_(checkpointer) {
  const Corpus& corpus = data_->loaded.corpus;
  const std::optional<StoredState>& stored = data_->start;
  TrainOptions& options = config_.train;
  config_.pruning = data_->loaded.pruning;
  config_.compared_topics.clear();
  if (stored) adopt_state(*stored, config_);
  options.anchors = seed_anchors(config_, data_->loaded);

  Start start;
  if (checkpointer != nullptr) {
    if (stored) checkpointer->set_origin(checksum_of(bytes_of(stored->topics)));
    checkpointer->set_rules(config_.rules.version);
    checkpointer->open(corpus, options, start, history_);
  }
  if (stored && start.tokens.empty()) {
    start.chain.priors = stored->priors;
    start.tokens = match_state(*stored, corpus, options.seed);
  }
  options = resolve(options);
  logger().info("training {} topics: {}, {}", options.topics,
                stored ? "the state's alpha per topic and its beta"
                       : fmt::format("alpha {} per topic and beta {}", options.alpha.value_or(0),
                                     options.beta),
                options.optimize_priors ? "to be learned" : "fixed");
  trainer_ = std::make_unique<Trainer>(corpus, options, std::move(start));
}

Model Run::model_of(TrainResult& result) const {
  const Corpus& corpus = data_->loaded.corpus;
  const Average* average = trainer_->average();
  return {data_->loaded.rules,
          corpus.vocabulary,
          std::move(result.priors),
          std::move(result.state.word_topic),
          corpus.team->total(corpus.documents() - data_->held.places.size()),
          seed_names(config_),
          average != nullptr ? average->words() : MeanCounts(),
          data_->loaded.fields};
}

IterationReport Run::step() {
  IterationReport report = trainer_->step();
  if (report.log_likelihood && config_.holdout > 0) {
    TrainResult result = trainer_->result();
    InferenceOptions options;
    if (!is_done()) options.iterations = kInterimSweeps;
    report.perplexity = held_out_perplexity(model_of(result), data_->held.corpus,
                                            resolve_threads(config_.train.threads), options);
  }
  if (report.log_likelihood) history_.push_back(report);
  if (checkpointer_ != nullptr) checkpointer_->keep_up(*trainer_, history_);
  return report;
}

Outcome Run::finish() && {
  TrainResult result = trainer_->result();
  if (is_done() && trainer_->iterations() < config_.train.iterations) {
    logger().info("converged, and stopped after {} iterations", trainer_->iterations());
  }
  Model model = model_of(result);
  const std::optional<Average> average = trainer_->release_average();
  trainer_.reset();
  corpus::release_freed_memory();
  if (config_.train.optimize_priors) {
    const auto [least, most] = std::ranges::minmax(model.priors.alpha);
    logger().info("learned alpha {:.3g} to {:.3g} per topic, and beta {:.3g}", least, most,
                  model.priors.beta);
  }
  const Corpus& corpus = data_->loaded.corpus;
  const Holdout& held = data_->held;
  Study study{
      std::move(model), std::move(history_), {}, {data_, &corpus}, {data_, &data_->loaded.notes}};

  const int threads = resolve_threads(config_.train.threads);
  const AmountsOf counted =
      average ? [&](std::size_t d, std::size_t) { return average->amounts(d); }
              : counted_amounts(corpus, result.state.topics, study.model.topics(), threads);
  std::optional<Inference> inference;
  if (!held.places.empty()) inference.emplace(study.model, InferenceOptions(), threads);
  const auto held_words = [&](std::size_t d) {
    const auto place = std::ranges::lower_bound(held.places, d);
    return place != held.places.end() && *place == d
               ? held.corpus.document(place - held.places.begin())
               : std::span<const WordId>();
  };
  const AmountsOf amounts = [&](std::size_t d, std::size_t thread) {
    return inference && corpus.document(d).empty() ? inference->infer(held_words(d), thread)
                                                   : counted(d, thread);
  };
  // Growing this table as it fills would be the run's peak of memory. Unused room is not resident.
  const std::uint64_t room = average ? average->amount_count() + (2 * held.corpus.tokens()) : 0;
  study.documents = collect_document_topics(corpus, threads, amounts, {}, room);
  std::vector<std::uint64_t>& offsets = study.documents.token_offsets;
  for (std::size_t d = 0; d < corpus.documents(); ++d) {
    offsets[d + 1] = offsets[d] + corpus.document(d).size() + held_words(d).size();
  }
  return {std::move(config_), std::move(study), std::move(result.state.topics)};
}

}  // namespace ldatrain::lda
