#pragma once

#include <filesystem>
#include <span>
#include <string_view>

#include "lda/config/config.hpp"
#include "lda/legacy/unlisted_files.hpp"

/// Keeps a run's results from replacing the user's own files.
namespace ldatrain::lda {

/// Throws InputError if the output folder is the corpus, or one of its files `names` is an input.
void refuse_to_overwrite_inputs(const Config& config, std::span<const std::string_view> names);

/// Throws InputError if `output` is one of `files`, or a file that `source` reads.
void refuse_input_as_output(const std::filesystem::path& output, const corpus::Source& source,
                            std::vector<std::filesystem::path> files = {});

/// Throws InputError if `output` is a file that the study in `folder` is read from, or its corpus.
void refuse_study_as_output(const std::filesystem::path& output,
                            const std::filesystem::path& folder);

}  // namespace ldatrain::lda
