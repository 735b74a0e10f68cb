#pragma once

#include <cstddef>
#include <filesystem>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "corpus/base/documents.hpp"

/// The metadata of documents that came from memory, and so cannot be read again.
namespace ldatrain::lda {

inline constexpr std::string_view kColumnsFileName = "doc_metadata.json";

/// A JSON object with an array of strings for each column.
std::string columns_json(std::span<const corpus::Column> columns);

/// Throws InputError unless each column has a string for each of `documents`.
std::vector<corpus::Column> read_columns_file(const std::filesystem::path& path,
                                              std::size_t documents);

}  // namespace ldatrain::lda
