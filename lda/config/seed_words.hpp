#pragma once

#include <filesystem>
#include <string>
#include <string_view>
#include <vector>

#include "lda/config/config.hpp"

namespace ldatrain::lda {

/// Reads "name: word, word". The name may be left out; with no comma, spaces separate the words.
SeedGroup parse_seed_group(std::string_view text);

/// The text that parse_seed_group() reads as `group`.
std::string show_seed_group(const SeedGroup& group);

/// A group on each line that is not blank or a '#' comment.
std::vector<SeedGroup> read_seed_groups(const std::filesystem::path& path);

}  // namespace ldatrain::lda
