#pragma once

#include "corpus/options.hpp"
#include "lda/io/tables.hpp"
#include "lda/sampling/options.hpp"

namespace ldatrain::lda {

struct InferenceJob {
  corpus::Source source;
  InferenceOptions options;
  DeviceOptions device;
  ShareLayout layout = ShareLayout::kDense;
  int threads = 1;
  std::size_t labels = 0;  ///< If not 0, the tables list this many best labels of each document.
};

/// Writes the table of the documents' topics as the documents are read, in memory that does not
/// grow with them. `sources`, if not null, gets the table of the passages' whole documents.
/// For a model with covariates, it first reads all documents, since their columns are typed as one.
void write_inferred_topics(const Model& model, const InferenceJob& job, OutputFile& output,
                           OutputFile* sources);

}  // namespace ldatrain::lda
