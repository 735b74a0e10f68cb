#pragma once

#include <memory>
#include <vector>

#include "lda/model/document_topics.hpp"
#include "lda/model/iteration_report.hpp"
#include "lda/model/model.hpp"

namespace ldatrain::lda {

/// A model with what is known of its documents: what reports, exports and output folders show.
/// In a team, the documents are this process's own, and the corpus is never null.
struct Study {
  Model model;
  std::vector<IterationReport> history = {};  ///< The scored iterations; may be empty.
  DocumentTopics documents = {};              ///< May be empty.
  /// The same documents, or null. Those that were held out of training are empty here.
  std::shared_ptr<const Corpus> corpus = {};
  std::shared_ptr<const corpus::Notes> notes = {};  ///< Of the same documents, or null.
};

}  // namespace ldatrain::lda
