#pragma once

#include <filesystem>
#include <string_view>

#include "corpus/formats/source.hpp"

namespace ldatrain::corpus {

/// kAuto if the name says nothing.
Format format_by_name(const std::filesystem::path& path);

/// `sample` is a file's first lines, and `whole` if that is all of them. kLines if nothing fits.
Format format_by_content(std::string_view sample, bool whole);

}  // namespace ldatrain::corpus
