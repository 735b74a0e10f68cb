#include "lda/fit/single_run.hpp"

#include <algorithm>
#include <numeric>
#include <utility>

#include "corpus/base/log.hpp"
#include "corpus/base/memory.hpp"
#include "lda/base/threads.hpp"
#include "lda/config/inputs.hpp"
#include "lda/eval/perplexity.hpp"
#include "lda/findings/suggested_names.hpp"
#include "lda/infer/inference.hpp"
#include "lda/io/binary.hpp"
#include "lda/io/checkpointer.hpp"
#include "lda/report/pages.hpp"

namespace ldatrain::lda {
namespace {

/// While training goes on, held-out documents get this many sweeps, so that scoring stays cheap.
constexpr std::uint32_t kInterimSweeps = 10;

/// A state brings its own K, and is past any warm-up.
void adopt_state(const StoredState& state, Config& config) {
  require_topics(config, state.priors.alpha.size(), state.name);
  config.train.topics = static_cast<std::uint32_t>(state.priors.alpha.size());
  config.train.warmup = config.train.warmup.value_or(0);
}

/// The priors stay as they are, since the new documents alone would mislead their learning.
void adopt_update(const Update& update, Config& config) {
  config.train.topics = static_cast<std::uint32_t>(update.model().topics());
  config.train.optimize_priors = false;
  config.train.anchors = update.anchors();
  if (config.train.sampler != Sampler::kAuto) config.train.warmup = config.train.warmup.value_or(0);
  config.rules = update.model().rules;
}

}  // namespace

SingleRun::SingleRun(Plan plan, std::shared_ptr<const Dataset> data, Checkpointer* checkpointer)
    : config_(std::move(plan.config)),
      data_(std::move(data)),
      checkpointer_(checkpointer),
      lists_documents_(plan.lists_documents) {
  const std::optional<Update>& update = data_->update;
  const Corpus& corpus = update ? update->corpus() : data_->corpus();
  const std::optional<StoredState>& stored = data_->start;
  TrainOptions& options = config_.train;
  config_.pruning = data_->loaded.is_text ? data_->loaded.pruning : corpus::Pruning();
  config_.compared_topics.clear();
  if (stored) adopt_state(*stored, config_);
  options.anchors = seed_anchors(config_, data_->loaded);
  if (data_->features) options.features = data_->features;
  if (update) adopt_update(*update, config_);

  const bool has_start = plan.start.has_value();
  Start start = std::move(plan.start).value_or(Start());
  if (checkpointer != nullptr) {
    if (stored) checkpointer->set_origin(checksum_of(bytes_of(stored->topics)));
    if (update) {
      checkpointer->set("train.fade", fmt::format("{}", config_.fade));
      checkpointer->set(
          "the checksum of the model to update",
          fmt::format("{:016x}", checksum_of(bytes_of(update->model().word_topic.counts))));
    }
    checkpointer->set_rules(config_.rules.version);
    checkpointer->open(corpus, options, start, history_);
  }
  if (stored && start.tokens.empty()) {
    start.chain.priors = stored->priors;
    start.tokens = match_state(*stored, corpus, options.seed);
  }
  if (update && start.tokens.empty()) start = update->start(options.sampler);
  options = resolve(options);
  std::string priors =
      fmt::format("alpha {} per topic and beta {}", options.alpha.value_or(0), options.beta);
  if (stored || update)
    priors = fmt::format("the {}'s alpha per topic and its beta", stored ? "state" : "model");
  if (!has_start) {
    logger().info("training {} topics: {}, {}", options.topics, priors,
                  options.optimize_priors ? "to be learned" : "fixed");
  }
  trainer_ = std::make_unique<Trainer>(corpus, options, std::move(start));
}

Model SingleRun::model_of(TrainResult& result, MeanCounts mean) const {
  const Corpus& corpus = data_->corpus();
  Model model{data_->loaded.rules,
              corpus.vocabulary,
              std::move(result.priors),
              std::move(result.state.word_topic),
              corpus.team->total(corpus.documents() - data_->held.places.size() -
                                 data_->copies.places.size()),
              data_->labels.empty() ? seed_names(config_) : data_->labels,
              std::move(mean),
              data_->loaded.fields};
  model.common_words = data_->loaded.common_words;
  model.priors.own.labels = static_cast<std::uint32_t>(data_->labels.size());
  model.covariates = data_->covariates;
  if (const auto& written = data_->loaded.written; !written.empty()) {
    for (const std::string& word : model.vocabulary) {
      const auto form = written.find(word);
      model.written_words.push_back(form != written.end() ? form->second : "");
    }
  }
  if (data_->update) data_->update->complete(model);
  return model;
}

/// The labels of documents that training did not see are left out, so that inference ranks them.
DocumentFeatures SingleRun::own_features() const {
  if (!data_->features) return {};
  std::vector<std::size_t> numbers(data_->corpus().documents());
  std::iota(numbers.begin(), numbers.end(), data_->corpus().first_document);
  DocumentFeatures features = data_->features->of_team.select(numbers);
  if (data_->labels.empty()) return features;
  const std::uint32_t none = features.add_row({});
  for (const std::size_t d : data_->held.places) features.row_of[d] = none;
  return features;
}

RunSettings SingleRun::provenance(const Model& model, std::uint32_t iterations,
                                  Beginning beginning) const {
  RunSettings now = settings_of(config_);
  now.version = version();
  now.removals = data_->loaded.removals;
  now.copies = data_->copy_counts;
  if (!data_->update) {
    now.iterations = iterations;
    now.samples = model.samples();
    if (data_->start) return now;
    now.searches = beginning.searches;
    now.em_steps = beginning.em_steps;
    return now;
  }
  RunSettings all = data_->earlier.value_or(now);
  if (!data_->earlier) all.topics = 0;
  all.updates.push_back(
      {model.documents - data_->update->model().documents, config_.fade, config_.train.seed});
  // These describe the documents that the study has, which are the new ones.
  all.split = now.split;
  all.holdout = now.holdout;
  all.fade = now.fade;
  all.shows_text = now.shows_text;
  all.removals = now.removals;
  all.copies = now.copies;
  all.trains_on_copies = now.trains_on_copies;
  all.was_edited = false;
  return all;
}

IterationReport SingleRun::step() {
  IterationReport report = trainer_->step();
  if (report.log_likelihood && config_.holdout > 0) {
    TrainResult result = trainer_->result();
    InferenceOptions options;
    if (!is_done()) options.iterations = kInterimSweeps;
    const Average* average = trainer_->average();
    const Model model = model_of(result, average != nullptr ? average->words() : MeanCounts());
    report.perplexity =
        held_out_perplexity(model, data_->held.corpus, resolve_threads(config_.train.threads),
                            options, own_features().select(data_->held.places));
  }
  if (report.log_likelihood) history_.push_back(report);
  if (checkpointer_ != nullptr) checkpointer_->keep_up(*trainer_, history_);
  return report;
}

Outcome SingleRun::finish() && {
  corpus::release_freed_memory();
  TrainResult result = trainer_->result();
  if (is_done() && trainer_->iterations() < config_.train.iterations) {
    logger().info("converged, and stopped after {} iterations", trainer_->iterations());
  }
  const std::uint32_t iterations = trainer_->chain().iteration;
  const Beginning beginning = trainer_->beginning();
  std::optional<Average> average = trainer_->release_average();
  trainer_.reset();
  corpus::release_freed_memory();
  Model model = model_of(result, average ? average->release_words() : MeanCounts());
  RunSettings settings = provenance(model, iterations, beginning);
  if (config_.train.optimize_priors && !config_.train.has_labels()) {
    const auto [least, most] = std::ranges::minmax(model.priors.alpha);
    logger().info("learned alpha {:.3g} to {:.3g} per topic, and beta {:.3g}", least, most,
                  model.priors.beta);
  }
  const Corpus& corpus = data_->corpus();
  const Holdout& held = data_->held;
  Study study{std::move(model),    std::move(history_),           {},
              {data_, &corpus},    {data_, &data_->loaded.notes}, std::move(settings),
              data_->waiting_words};
  result.state.topics.resize(corpus.tokens());  // an update trains on one more document
  const int threads = resolve_threads(config_.train.threads);
  if (data_->loaded.is_text && study.model.rules.version >= corpus::kCleaningRules &&
      !data_->update)
    study.model.suggested_names = suggest_names(study.model, corpus, result.state.topics, threads);
  if (!lists_documents_)
    return {std::move(config_), std::move(study), std::move(result.state.topics)};

  DocumentFeatures features = own_features();
  const AmountsOf counted =
      average ? [&](std::size_t d, std::size_t) { return average->amounts(d); }
              : counted_amounts(corpus, result.state.topics, study.model.topics(), threads);
  std::optional<Inference> inference;
  if (!held.places.empty() || !data_->copies.places.empty())
    inference.emplace(study.model, InferenceOptions(), threads);
  const auto held_words = [&](std::size_t d) {
    const std::span<const WordId> words = held.words_of(d);
    return words.empty() ? data_->copies.words_of(d) : words;
  };
  const AmountsOf amounts = [&](std::size_t d, std::size_t thread) {
    return inference && corpus.document(d).empty()
               ? inference->infer(held_words(d), features.of(d), thread)
               : counted(d, thread);
  };
  // Growing this table as it fills would be the run's peak of memory. Unused room is not resident.
  const std::uint64_t room = average ? average->amount_count() + (2 * held.corpus.tokens()) : 0;
  const auto forget_earlier = [&](Range documents) {
    if (average) average->forget_before(documents.begin);
  };
  study.documents = collect_document_topics(corpus, threads, amounts, forget_earlier, room);
  study.documents.features = std::move(features);
  std::vector<std::uint64_t>& offsets = study.documents.token_offsets;
  for (std::size_t d = 0; d < corpus.documents(); ++d) {
    offsets[d + 1] = offsets[d] + corpus.document(d).size() + held_words(d).size();
  }
  return {std::move(config_), std::move(study), std::move(result.state.topics)};
}

}  // namespace ldatrain::lda
