#pragma once

#include <filesystem>
#include <span>
#include <string_view>

#include "lda/config/config.hpp"

/// Keeps a run's results from replacing the user's own files.
namespace ldatrain::lda {

/// Throws InputError if the output folder is the corpus, or one of its files `names` is an input.
void refuse_to_overwrite_inputs(const Config& config, std::span<const std::string_view> names);

/// Throws InputError if `output` is one of `files`, or a file that `source` reads.
void refuse_input_as_output(const std::filesystem::path& output, const corpus::Source& source,
                            std::vector<std::filesystem::path> files = {});

/// Whether there is a file whose start lacks `mark`, which ldatrain writes into files of its kind.
bool is_foreign(const std::filesystem::path& file, std::string_view mark);

inline constexpr std::string_view kPageMark = R"(<meta name="generator" content="ldatrain">)";

}  // namespace ldatrain::lda
