#pragma once

#include <filesystem>
#include <string_view>

namespace ldatrain::corpus {

/// What a file that starts with `head` is, and how to get text from it; empty if it may be text.
std::string_view binary_kind(std::string_view head);

/// Whether the name is that of a picture, a recording, an archive or an office document.
bool has_binary_suffix(const std::filesystem::path& path);

}  // namespace ldatrain::corpus
