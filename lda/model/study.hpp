#pragma once

#include <memory>
#include <optional>
#include <string_view>
#include <vector>

#include "corpus/base/removals.hpp"
#include "lda/model/document_topics.hpp"
#include "lda/model/iteration_report.hpp"
#include "lda/model/model.hpp"

namespace ldatrain::lda {

struct UpdateRecord {
  std::uint64_t documents = 0;  ///< The new ones. 0: not known.
  double fade = 0;
  std::uint64_t seed = 0;
};

/// A study's provenance: how its model was first fitted, and what has been done to it since.
struct RunSettings {
  std::uint32_t topics = 0;  ///< Before any were merged. 0: the first fit is not known.
  std::uint64_t seed = 0;
  std::uint32_t runs = 1;
  bool learns_priors = false;
  std::size_t seeded_topics = 0;
  bool was_chosen = false;                   ///< By model.topics: auto.
  std::optional<std::uint64_t> min_df = {};  ///< Unset for counts, which are not preprocessed.
  double max_df = 1;
  std::uint32_t split = 0;
  double holdout = 0;
  double fade = 0;                           ///< Of the last update.
  bool shows_text = true;                    ///< output.excerpts
  std::string version = {};                  ///< Of ldatrain. Empty: this one.
  std::vector<std::string> seed_words = {};  ///< Each group, as in "sport: goal, team".
  bool searches = false;                     ///< With extra topics, which it then merged.
  std::uint32_t em_steps = 0;
  bool starts_from_state = false;
  // For these two, 0 means those of the history and of the model.
  std::uint32_t iterations = 0;
  std::uint32_t samples = 0;
  std::vector<UpdateRecord> updates = {};
  bool was_edited = false;                     ///< The user has named or merged topics.
  std::string labels = {};                     ///< The column of model.labels.
  std::vector<corpus::Removal> removals = {};  ///< What cleaning took out of the text.
  corpus::CopyCounts copies = {};
  bool trains_on_copies = true;
};

/// A word that updates have met, in too few documents so far to join the vocabulary.
struct WaitingWord {
  std::uint64_t stem;  ///< Its hash, so that a study keeps no rare names.
  std::uint64_t documents;
};

/// A model with what is known of its documents: what reports, exports and output folders show.
/// In a team, the documents are this process's own, and the corpus is never null.
struct Study {
  Model model;
  std::vector<IterationReport> history = {};  ///< The scored iterations; may be empty.
  DocumentTopics documents = {};              ///< May be empty.
  /// The same documents, or null. Those that were held out of training are empty here.
  std::shared_ptr<const Corpus> corpus = {};
  std::shared_ptr<const corpus::Notes> notes = {};  ///< Of the same documents, or null.
  std::optional<RunSettings> settings = {};
  std::vector<WaitingWord> waiting_words = {};  ///< By rising hash.
};

/// Throws InputError unless the study has its documents. `purpose` is a plural, such as "labels".
void require_documents(const Study& study, std::string_view purpose);

/// For each of the study's documents, the number of its source if it is a passage, or else its own.
std::vector<std::size_t> source_numbers(const Study& study);

/// The sources of its documents; none unless those are passages.
corpus::Sources sources_of(const Study& study);

}  // namespace ldatrain::lda
