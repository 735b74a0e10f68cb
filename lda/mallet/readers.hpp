#pragma once

#include <filesystem>
#include <span>
#include <string>
#include <vector>

#include "lda/mallet/importer.hpp"

/// The text files that MALLET imports. An empty `encoding` is detected.
namespace ldatrain::mallet {

/// Where a line has its fields: the numbers of groups of the pattern. 0: the field is not there.
struct LineLayout {
  std::string pattern{kDefaultLinePattern};
  int name = 1;
  int label = 2;
  int data = 3;
};

/// A document on each line.
void read_lines(const std::filesystem::path& file, const std::string& encoding,
                const LineLayout& layout, Importer& importer);

/// A document in each file of the folders, in the order in which the file system lists them.
void read_folders(std::span<const std::string> folders, const std::string& encoding,
                  Importer& importer);

/// A label and pairs "word:value" on each line.
void read_svmlight(const std::filesystem::path& file, const std::string& encoding,
                   Importer& importer);

/// The lines of a list, such as a file of stop patterns, that are not blank.
std::vector<std::string> read_list(const std::filesystem::path& file);

}  // namespace ldatrain::mallet
