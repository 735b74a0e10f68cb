#include "python/native/training.hpp"

#include <stdexcept>
#include <utility>

#include "corpus/base/error.hpp"
#include "lda/backends/samplers.hpp"
#include "lda/job/several_runs.hpp"
#include "lda/job/stored_study.hpp"
#include "lda/job/topic_search.hpp"

namespace ldatrain::python {
namespace {

/// The settings that only shape a first fit are dropped, since the estimator still has them.
std::shared_ptr<const lda::Dataset> update_of(lda::Model model, const Input& input,
                                              lda::Config& config) {
  config.train.topics = static_cast<std::uint32_t>(model.topics());
  config.chooses_topics = false;
  config.runs = 1;
  config.seeds.clear();
  config.initial_state.clear();
  const std::vector<std::string> words = model.vocabulary;
  return lda::make_update(config, std::move(model), [&](lda::Config reading) {
    if (input.is_tokenized) reading.rules.tokenizer = corpus::TokenizerKind::kWhitespace;
    corpus::TrainingCorpus loaded = read_for_training(input, reading);
    if (input.counts && !input.has_words && loaded.corpus.vocabulary.size() == words.size())
      loaded.corpus.vocabulary = words;
    return loaded;
  });
}

}  // namespace

Training::Training(const lda::Config& config, const Input& input, const lda::Study* earlier)
    : in_use_(config.simd), config_(config) {
  if (!config.compared_topics.empty()) {
    throw corpus::InputError(
        "model.topics is a list; to compare its values, use GridSearchCV, or give \"auto\"");
  }
  const WithoutGil scope;
  lda::check_device(config.train);
  if (earlier != nullptr) {
    data_ = update_of(earlier->model, input, config_);
  } else if (!config.update.empty()) {
    data_ = update_of(lda::load_stored_model(config.update), input, config_);
  } else {
    lda::require_one_start(config);
    data_ = lda::make_dataset(config, read_for_training(input, config));
  }
  // The saved folder then has the metadata.
  if (input.table || input.counts) config_.source.paths.clear();
  if (config_.chooses_topics) {
    Interrupts interrupts;
    const auto check = [&] {
      interrupts.check();
      return false;
    };
    comparison_ = lda::choose_topic_count(config_, *data_, check).value_or(comparison_);
  }
  run_ = std::make_unique<lda::Run>(lda::config_of_run(config_, 0), data_);
}

lda::Run& Training::run() const {
  if (!run_) throw std::logic_error("the run has ended");
  return *run_;
}

bool Training::next_run() {
  const auto next = static_cast<std::uint32_t>(finished_.size() + 1);
  if (next == config_.runs) return false;
  finished_.push_back(std::move(run()).finish());
  run_.reset();
  run_ = std::make_unique<lda::Run>(lda::config_of_run(config_, next), data_);
  return true;
}

lda::Outcome Training::finish() {
  if (run().is_done() || finished_.empty()) finished_.push_back(std::move(run()).finish());
  run_.reset();
  finished_.front().config.runs = static_cast<std::uint32_t>(finished_.size());
  finished_.front().study.settings = lda::settings_of(finished_.front().config);
  lda::Outcome outcome = lda::most_central(std::exchange(finished_, {}));
  if (!comparison_.empty()) lda::adopt_chosen(comparison_, outcome.study);
  return outcome;
}

void Training::close() {
  run_.reset();
  finished_.clear();
  data_.reset();
  in_use_.reset();
}

}  // namespace ldatrain::python
