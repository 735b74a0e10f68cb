#pragma once

#include <cstdint>
#include <filesystem>

#include "lda/study.hpp"

/// Studies of a model that was trained earlier.
namespace ldatrain::lda {

/// How much to read. Each includes those before it.
enum class StudyParts : std::uint8_t {
  kHistory,    ///< model.lda and metrics.jsonl
  kDocuments,  ///< doc_topics.tsv; the corpus too if it is needed for the documents' lengths
  kCorpus,     ///< the corpus that config.yaml names, with its notes
};

/// Reads an output folder, given by its own path or its model's. Only the model must be there: any
/// other part that is missing, damaged or no longer matches it is left out, with a warning.
Study load_study(const std::filesystem::path& folder, int threads,
                 StudyParts parts = StudyParts::kCorpus);

/// `study` with other documents, whose topics are inferred. `corpus` is in the model's vocabulary.
Study with_documents(Study study, Corpus corpus, corpus::Notes notes, int threads,
                     InferenceOptions options = {});

/// The same for the documents that `source` names.
Study with_documents(Study study, const corpus::Source& source, int threads,
                     InferenceOptions options = {});

}  // namespace ldatrain::lda
