#pragma once

#include <filesystem>
#include <optional>

#include "lda/config/config.hpp"
#include "lda/model/study.hpp"

/// Works out, from the other files of a folder, what study.bin would say. Folders of version 0.1
/// have no such file.
namespace ldatrain::lda {

/// `config` is the folder's config.yaml.
RunSettings guess_settings(const std::filesystem::path& folder, const Config& config,
                           const Model& model);

/// The folder's table of proportions; empty if it has none.
std::filesystem::path shares_file(const std::filesystem::path& folder);

/// The table's rows, which must be those of `corpus`. `are_counted`: none of them was inferred.
DocumentTopics read_shares_of(const Corpus& corpus, bool are_counted,
                              const std::filesystem::path& path, const Model& model);

}  // namespace ldatrain::lda
