#pragma once

#include <filesystem>
#include <span>
#include <string_view>

/// Replaces the results in a folder as a whole. The steps are listed in a file before the first is
/// taken, so whoever opens the folder next completes them if the writer was killed. Meanwhile the
/// folder never has results of two runs.
namespace ldatrain::lda {

/// Each of `replaced` has a closed OutputFile of this process. They are plain names.
void record_renames(const std::filesystem::path& folder, std::span<const std::string_view> replaced,
                    std::span<const std::string_view> removed);

/// Takes the recorded steps, if there are any. Throws filesystem_error if one fails.
void finish_renames(const std::filesystem::path& folder);

/// The number in the names of this process's temporary files. It tells the machine too.
int process_number();

}  // namespace ldatrain::lda
