#pragma once

#include <functional>
#include <memory>
#include <optional>

#include "corpus/load.hpp"
#include "lda/config/config.hpp"
#include "lda/io/state_reader.hpp"
#include "lda/train/holdout.hpp"
#include "lda/train/update.hpp"

namespace ldatrain::lda {

/// The documents of a job, ready for any number of runs.
struct Dataset {
  corpus::TrainingCorpus loaded;
  Holdout held;
  std::optional<StoredState> start;   ///< From train.initial_state.
  std::optional<Update> update = {};  ///< From train.update.
  // These two are of the study that is updated.
  std::optional<RunSettings> earlier = {};
  std::vector<WaitingWord> waiting_words = {};
  /// In place of the loaded one, a corpus that the caller keeps.
  const Corpus* borrowed = nullptr;
  corpus::CopyCounts copy_counts = {};
  Holdout copies = {};  ///< Those that train.copies leaves out.
  // From model.labels or model.covariates.
  std::shared_ptr<const TrainingFeatures> features = {};
  std::vector<std::string> labels = {};
  CovariateCoding covariates = {};

  const Corpus& corpus() const { return borrowed != nullptr ? *borrowed : loaded.corpus; }
  /// The number of topics that a state or a model to go on from brings with it.
  std::optional<std::uint32_t> topics() const;
};

/// Types the columns of `loaded`, holds documents out of it, and reads the initial state, as
/// `config` says.
std::shared_ptr<const Dataset> make_dataset(const Config& config, corpus::TrainingCorpus loaded);
/// The same for the corpus that `config` names.
std::shared_ptr<const Dataset> load_dataset(const Config& config);

/// Unless the user has given model.topics, makes it the number of labels, if there are any.
void adopt_labels(const Dataset& data, Config& config);

/// Throws InputError if a stored start, which has one number of topics, comes with several.
void require_one_start(const Config& config);
/// Throws InputError if model.topics is given, and `start` has another number.
void require_topics(const Config& config, std::size_t topics, std::string_view start);

/// For going on from `model`. `load` is given the settings with which to read the new documents.
std::shared_ptr<const Dataset> make_update(
    const Config& config, Model model,
    const std::function<corpus::TrainingCorpus(const Config&)>& load);
/// The same for a model whose provenance is known. The study's documents are not used.
std::shared_ptr<const Dataset> make_study_update(
    const Config& config, Study earlier,
    const std::function<corpus::TrainingCorpus(const Config&)>& load);

}  // namespace ldatrain::lda
