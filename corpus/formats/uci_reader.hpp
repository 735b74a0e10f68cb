#pragma once

#include <filesystem>
#include <string>
#include <string_view>
#include <vector>

#include "corpus/base/documents.hpp"
#include "corpus/bytes/line_reader.hpp"

namespace ldatrain::corpus {

/// True if `sample` starts as a UCI bag of words does.
bool looks_like_uci(std::string_view sample);

/// The vocabulary that convention puts beside `path`, or an empty path.
std::filesystem::path vocabulary_beside(const std::filesystem::path& path);

/// Reads a UCI bag of words: three header lines (documents, words, entries), then a line
/// "document word count" for each entry, numbered from 1. With no `vocabulary`, each word is
/// named by its number.
Corpus read_uci(LineReader& lines, std::vector<std::string> vocabulary);

}  // namespace ldatrain::corpus
