#pragma once

#include <cstdint>
#include <filesystem>
#include <memory>
#include <vector>

#include "corpus/options.hpp"
#include "lda/config/inputs.hpp"
#include "lda/model/study.hpp"
#include "lda/sampling/options.hpp"

/// Studies of a model that was trained earlier.
namespace ldatrain::lda {

/// How much to read.
enum class StudyParts : std::uint8_t {
  kHistory,    ///< The model, how it was trained, and metrics.jsonl.
  kDocuments,  ///< Also the documents' topics.
  kCorpus,     ///< Also their columns, and the corpus that config.yaml names.
  kColumns,    ///< The documents' topics and columns. It reads the corpus only if that has changed.
};

/// Reads an output folder, given by its own path or its model's. Only the model must be there: any
/// other part that is missing, damaged or no longer matches it is left out, with a warning. A
/// model file with another name is read alone.
Study load_study(const std::filesystem::path& folder, int threads,
                 StudyParts parts = StudyParts::kCorpus);

/// Just the model and how it was trained: what an update goes on from.
Study load_record(const std::filesystem::path& folder);

/// As load_model(), but it says what to do if the folder holds a comparison or an unfinished run.
Model load_stored_model(const std::filesystem::path& path);

/// The output folder that `path` is, or whose model it is.
std::filesystem::path model_folder(const std::filesystem::path& path);

/// The config.yaml of a stored study; unset if it cannot be read.
std::optional<Config> stored_config(const std::filesystem::path& folder);

/// Just the corpus of a stored study; null, with a warning, if it cannot be had as it was.
std::shared_ptr<const Corpus> load_training_corpus(const std::filesystem::path& folder,
                                                   const Model& model, int threads);

/// `study` with other documents, whose topics are inferred. `corpus` is in the model's vocabulary.
Study with_documents(Study study, Corpus corpus, corpus::Notes notes, int threads,
                     InferenceOptions options = {});

/// The same for the documents that `source` names.
Study with_documents(Study study, const corpus::Source& source, int threads,
                     InferenceOptions options = {});

}  // namespace ldatrain::lda
