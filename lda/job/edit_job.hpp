#pragma once

#include <filesystem>

#include "lda/model/editing.hpp"

namespace ldatrain::lda {

/// Writes the whole output folder `output` for the study in `folder` with these edits, and returns
/// the new model. Throws InputError if the two are one folder.
Model write_edited_study(const std::filesystem::path& folder, const Edits& edits,
                         const std::filesystem::path& output, int threads);

}  // namespace ldatrain::lda
