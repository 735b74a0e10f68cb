#include "lda/data/dataset.hpp"

#include <utility>

#include "corpus/base/error.hpp"
#include "corpus/base/log.hpp"
#include "corpus/base/strings.hpp"
#include "corpus/sources/open_corpus.hpp"
#include "corpus/vocabulary/copies.hpp"
#include "lda/base/threads.hpp"
#include "lda/columns/typed_column.hpp"
#include "lda/config/inputs.hpp"
#include "lda/priors/covariate_features.hpp"
#include "lda/priors/labels.hpp"
#include "lda/study/stored_study.hpp"

namespace ldatrain::lda {
namespace {

std::optional<StoredState> initial_state(const Config& config) {
  if (config.initial_state.empty()) return {};
  if (config.source.team->size() > 1) {
    throw corpus::InputError(
        "train.initial_state is read whole, by one process; run ldatrain on it for a few "
        "iterations, and resume that run on many ranks, without this key");
  }
  StoredState state = read_state(config.initial_state);
  require_topics(config, state.priors.alpha.size(), state.name);
  return state;
}

bool are_topics_given(const Config& config) {
  return config.topics_given || config.train.topics != TrainOptions().topics;
}

void read_features(const Config& config, Dataset& data) {
  const std::vector<Column>& columns = data.loaded.notes.columns;
  const corpus::Team& team = *config.source.team;
  if (!config.source.label_column.empty()) {
    const auto refuse = [](bool condition, std::string_view what) {
      if (condition) throw corpus::InputError(fmt::format("model.labels cannot go with {}", what));
    };
    refuse(!config.covariates.empty(), "model.covariates; keep one of the two");
    refuse(data.start.has_value(), "train.initial_state; keep one of the two");
    refuse(config.chooses_topics || !config.compared_topics.empty(),
           "a choice of model.topics; give one number, or leave it out for a topic a label");
    Labels labels = read_labels(config.source.label_column, columns, team);
    data.labels = std::move(labels.names);
    data.features = std::make_shared<const TrainingFeatures>(std::move(labels.features));
  } else if (!config.covariates.empty()) {
    CodedCovariates coded = code_covariates(config.covariates, columns, team);
    data.covariates = std::move(coded.coding);
    data.features = std::make_shared<const TrainingFeatures>(std::move(coded.features));
  }
}

void settle_copies(const Config& config, Dataset& data) {
  constexpr std::uint64_t kDocumentsPerCopy = 10;
  Corpus& corpus = data.loaded.corpus;
  const corpus::Team& team = *corpus.team;
  const auto [exact, near] = data.copy_counts =
      corpus::count_copies(data.loaded.notes.copies, team);
  const std::uint64_t documents = team.total(corpus.documents());
  if (!config.trains_on_copies) {
    data.copies = hold_out_copies(corpus, resolve_threads(config.train.threads));
    logger().info("leaving {} copies out of training; they still get their rows",
                  team.total(data.copies.places.size()));
  } else if (exact + near > 0) {
    logger().log(kDocumentsPerCopy * (exact + near) > documents && exact + near >= kDocumentsPerCopy
                     ? spdlog::level::warn
                     : spdlog::level::info,
                 "{} of {} documents are copies of others ({} exact and {} near); to train on one "
                 "of each, set train.copies to false",
                 exact + near, documents, exact, near);
  }
}

std::shared_ptr<const Dataset> assemble(const Config& config, corpus::TrainingCorpus loaded,
                                        std::optional<StoredState> start,
                                        std::optional<Study> old = {}) {
  type_columns(loaded.notes.columns, config.source.date_order, *config.source.team,
               resolve_threads(config.train.threads));
  auto data = std::make_shared<Dataset>(Dataset{std::move(loaded), {}, std::move(start)});
  read_features(config, *data);
  settle_copies(config, *data);
  data->held = hold_out(data->loaded.corpus, config.holdout, config.train.seed);
  if (config.holdout > 0) {
    logger().info("holding out {} documents",
                  data->held.corpus.team->total(data->held.places.size()));
  }
  if (!old) return data;
  data->update.emplace(std::move(old->model), data->loaded.corpus, config.fade, config.train.seed);
  data->earlier = std::move(old->settings);
  data->waiting_words = std::move(old->waiting_words);
  return data;
}

void require_plain_update(const Config& config, const Model& model) {
  const auto refuse = [](bool condition, std::string_view what) {
    if (condition) throw corpus::InputError(fmt::format("an update cannot have {}", what));
  };
  refuse(config.source.team->size() > 1, "several ranks; run it with ldatrain");
  refuse(!config.initial_state.empty(), "train.initial_state too; leave out one of the two");
  refuse(!config.seeds.empty(), "model.seed_words, as the topics are formed; leave those out");
  refuse(model.priors.own.applies() || !config.covariates.empty() ||
             !config.source.label_column.empty(),
         "covariates or labels, since those are learned from all documents; train again on the old "
         "and the new ones together");
}

}  // namespace

std::optional<std::uint32_t> Dataset::topics() const {
  if (update) return update->model().topics();
  if (start) return start->priors.alpha.size();
  return std::nullopt;
}

void adopt_labels(const Dataset& data, Config& config) {
  if (!data.labels.empty() && !are_topics_given(config))
    config.train.topics = static_cast<std::uint32_t>(data.labels.size());
}

void require_one_start(const Config& config) {
  const bool has_one = config.compared_topics.empty() && !config.chooses_topics;
  if (has_one || (config.initial_state.empty() && config.update.empty())) return;
  throw corpus::InputError(
      fmt::format("model.topics is {}, but train.{} has one K; leave out one of the two",
                  config.chooses_topics ? "auto" : "a list",
                  config.update.empty() ? "initial_state" : "update"));
}

void require_topics(const Config& config, std::size_t topics, std::string_view start) {
  if (!are_topics_given(config) || config.train.topics == topics) return;
  throw corpus::InputError(
      fmt::format("{}: it has {} topics, but model.topics is {}; set that to {}, or leave it out",
                  start, topics, config.train.topics, topics));
}

std::shared_ptr<const Dataset> make_dataset(const Config& config, corpus::TrainingCorpus loaded) {
  return assemble(config, std::move(loaded), initial_state(config));
}

std::shared_ptr<const Dataset> load_dataset(const Config& config) {
  Config noted = config;
  noted.source.keep_notes = true;
  noted.source.keeps_excerpts = config.source.keep_notes || config.output.report;
  noted.source.keeps_long_excerpts = true;
  if (!config.update.empty())
    return make_study_update(noted, load_record(config.update), load_corpus);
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
    loaded = load_corpus(noted);
  }
  return assemble(config, std::move(loaded), std::move(start));
}

std::shared_ptr<const Dataset> make_update(
    const Config& config, Model model,
    const std::function<corpus::TrainingCorpus(const Config&)>& load) {
  return make_study_update(config, {std::move(model)}, load);
}

std::shared_ptr<const Dataset> make_study_update(
    const Config& config, Study earlier,
    const std::function<corpus::TrainingCorpus(const Config&)>& load) {
  const Model& model = earlier.model;
  require_plain_update(config, model);
  require_topics(config, model.topics(), "the model to update");
  Config reading = config;
  reading.source = source_for(model, config.source);
  reading.rules = corpus::rules_for_vocabulary(model.rules, model.vocabulary);
  reading.stopwords.clear();
  reading.pruning = {1, 1};
  corpus::TrainingCorpus loaded = load(reading);
  extend_vocabulary(model, config.pruning, loaded, &earlier.waiting_words);
  return assemble(config, std::move(loaded), std::nullopt, std::move(earlier));
}

}  // namespace ldatrain::lda
