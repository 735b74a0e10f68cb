#pragma once

#include <filesystem>
#include <vector>

#include "corpus/sources/inputs.hpp"

namespace ldatrain::corpus {

/// The files that hold a folder's documents, by name. Warns of what it passes over.
std::vector<InputFile> list_folder(const std::filesystem::path& folder, const Source& source);

}  // namespace ldatrain::corpus
