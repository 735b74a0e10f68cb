#pragma once

#include <cstdint>
#include <filesystem>
#include <memory>
#include <vector>

#include "corpus/options.hpp"
#include "lda/config/config.hpp"
#include "lda/model/study.hpp"
#include "lda/sampling/options.hpp"

/// Studies of a model that was trained earlier.
namespace ldatrain::lda {

/// How much to read. Each includes those before it.
enum class StudyParts : std::uint8_t {
  kHistory,    ///< model.lda and metrics.jsonl
  kDocuments,  ///< doc_topics.tsv; without it, the corpus, whose topics are then inferred
  kCorpus,     ///< the corpus that config.yaml names, with its notes
};

/// Reads an output folder, given by its own path or its model's. Only the model must be there: any
/// other part that is missing, damaged or no longer matches it is left out, with a warning. A
/// model file with another name is read alone.
Study load_study(const std::filesystem::path& folder, int threads,
                 StudyParts parts = StudyParts::kCorpus);

/// As load_model(), but it says what to do if the folder holds a comparison or an unfinished run.
Model load_stored_model(const std::filesystem::path& path);

/// `source`, set to look for the text and the ids where the model's training found them.
corpus::Source source_for(const Model& model, corpus::Source source);

/// The output folder that `path` is, or whose model it is.
std::filesystem::path model_folder(const std::filesystem::path& path);

/// The config.yaml of a stored study; unset if it cannot be read.
std::optional<Config> stored_config(const std::filesystem::path& folder);

/// Just the corpus of a stored study; null, with a warning, if it cannot be had as it was.
std::shared_ptr<const Corpus> load_training_corpus(const std::filesystem::path& folder,
                                                   const Model& model, int threads);

/// Throws InputError if `output` is a file that the study in `folder` is read from, or its corpus.
void refuse_study_as_output(const std::filesystem::path& output,
                            const std::filesystem::path& folder);

/// `study` with other documents, whose topics are inferred. `corpus` is in the model's vocabulary.
Study with_documents(Study study, Corpus corpus, corpus::Notes notes, int threads,
                     InferenceOptions options = {});

/// The same for the documents that `source` names.
Study with_documents(Study study, const corpus::Source& source, int threads,
                     InferenceOptions options = {});

}  // namespace ldatrain::lda
