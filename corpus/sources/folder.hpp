#pragma once

#include <filesystem>
#include <vector>

#include "corpus/sources/file_finder.hpp"
#include "corpus/sources/inputs.hpp"

namespace ldatrain::corpus {

/// The files of `tree` that hold its documents, by name. Warns of what it passes over.
std::vector<InputFile> choose_inputs(FileTree tree, const Source& source);

/// The same for the files below `folder`.
std::vector<InputFile> list_folder(const std::filesystem::path& folder, const Source& source);

}  // namespace ldatrain::corpus
