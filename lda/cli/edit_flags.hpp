#pragma once

#include <filesystem>
#include <span>
#include <string>

#include "lda/model/editing.hpp"

namespace ldatrain::cli {

/// From the flags of ldamodel edit, for the model in `folder`. `file` may be empty, and `names`
/// override it. Throws InputError if a flag is malformed, or there is none.
lda::Edits read_edits(const std::filesystem::path& folder, const std::filesystem::path& file,
                      std::span<const std::string> names, std::span<const std::string> merges);

}  // namespace ldatrain::cli
