#pragma once

#include <filesystem>

#include "lda/model/editing.hpp"

namespace ldatrain::lda {

/// Adds the names of a table with the columns "topic" and "name", such as the report saves. Without
/// a header, those are its two columns. Throws InputError, with the line, for anything else.
void read_topic_names(const std::filesystem::path& path, std::size_t topics, Edits& edits);

}  // namespace ldatrain::lda
