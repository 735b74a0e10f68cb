#pragma once

#include <filesystem>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "corpus/bytes/line_reader.hpp"
#include "corpus/formats/table_row.hpp"

namespace ldatrain::lda {

/// Reads a small table that ldatrain wrote, and that a person has edited and saved again.
class SheetReader {
 public:
  explicit SheetReader(const std::filesystem::path& path) : lines_(path) {}

  /// The next row that is not blank, without its blank cells at the end.
  bool next(std::vector<std::string>& cells);
  /// Throws InputError with the file and the line.
  [[noreturn]] void fail(const std::string& message) const { lines_.fail(message); }

 private:
  corpus::LineReader lines_;
  std::optional<corpus::RowParser> parser_;
};

/// The place of a column, whatever its case; `header.size()` if there is none.
std::size_t place_in_header(std::span<const std::string> header, std::string_view name);

/// Takes off spaces, and the apostrophe that keeps a spreadsheet from reading text as a formula.
std::string plain_cell(std::string_view cell);

}  // namespace ldatrain::lda
