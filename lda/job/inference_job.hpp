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
};

/// Writes the table of the documents' topics as the documents are read, in memory that does not
/// grow with them. `sources`, if not null, gets the table of the passages' whole documents.
void write_inferred_topics(const Model& model, const InferenceJob& job, OutputFile& output,
                           OutputFile* sources);

}  // namespace ldatrain::lda
