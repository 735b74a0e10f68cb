#pragma once

#include <filesystem>
#include <string_view>

/// Tells ldatrain's files from the user's where there is no manifest: in folders that version 0.1.0
/// wrote, and in copies that left the manifest behind.
namespace ldatrain::lda {

/// Whether the file `name` has exactly the form that ldatrain gives it, and agrees with the model
/// or the export beside it. An edit that keeps the form goes unnoticed.
bool looks_as_written(const std::filesystem::path& folder, std::string_view name);

/// Whether there is a file whose start lacks `mark`, which ldatrain writes into files of its kind.
bool is_foreign(const std::filesystem::path& file, std::string_view mark);

inline constexpr std::string_view kPageMark = R"(<meta name="generator" content="ldatrain">)";

/// As looks_as_written(), for a report or a comparison's page, and for an export for pyLDAvis,
/// under any name.
bool looks_like_our_page(const std::filesystem::path& file);
bool looks_like_our_ldavis(const std::filesystem::path& file);

}  // namespace ldatrain::lda
