#pragma once

#include <filesystem>
#include <optional>

#include "lda/config/config.hpp"
#include "lda/model/model.hpp"

/// Reading the corpus of a stored study again, for its text.
namespace ldatrain::lda {

struct RereadCorpus {
  Corpus whole;    ///< With the documents that were held out.
  Corpus trained;  ///< With those empty.
  corpus::Notes notes;
};

/// Unset if the config names no corpus, as when the documents were given in memory. Throws
/// InputError if the corpus cannot be read, or has other words than it had.
std::optional<RereadCorpus> reread_corpus(const std::filesystem::path& folder, const Model& model,
                                          int threads, bool keeps_notes);

/// Whether a file of the corpus that `config` names has been written since `file` was.
bool is_corpus_newer(const Config& config, const std::filesystem::path& file);

/// All that the run wrote: its own folder, or that of the comparison that it is part of.
std::filesystem::path results_folder(const std::filesystem::path& home);

}  // namespace ldatrain::lda
