#pragma once

#include <cstddef>
#include <filesystem>
#include <string_view>
#include <vector>

#include "corpus/base/documents.hpp"

/// Where version 0.1 kept the columns of documents that came from memory.
namespace ldatrain::lda {

inline constexpr std::string_view kColumnsFileName = "doc_metadata.json";

/// Throws InputError unless it is a JSON object with a string for each of `documents` in each
/// column.
std::vector<corpus::Column> read_columns_file(const std::filesystem::path& path,
                                              std::size_t documents);

}  // namespace ldatrain::lda
