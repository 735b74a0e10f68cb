#pragma once

#include <memory>
#include <optional>
#include <vector>

#include "lda/model/document_topics.hpp"
#include "lda/model/iteration_report.hpp"
#include "lda/model/model.hpp"

namespace ldatrain::lda {

/// How a model was trained, as far as its report must say or heed it.
struct RunSettings {
  std::uint32_t topics = 0;  ///< Before any were merged.
  std::uint64_t seed = 0;
  std::uint32_t runs = 1;
  bool learns_priors = false;
  std::size_t seeded_topics = 0;
  bool was_chosen = false;                   ///< By model.topics: auto.
  std::optional<std::uint64_t> min_df = {};  ///< Unset for counts, which are not preprocessed.
  double max_df = 1;
  std::uint32_t split = 0;
  double holdout = 0;
  double fade = 0;
  bool shows_text = true;  ///< output.excerpts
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
};

/// For each of the study's documents, the number of its source if it is a passage, or else its own.
std::vector<std::size_t> source_numbers(const Study& study);

}  // namespace ldatrain::lda
