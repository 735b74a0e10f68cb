#include "lda/findings/sheet_reader.hpp"

#include <algorithm>

#include "corpus/base/strings.hpp"

namespace ldatrain::lda {
namespace {

char separator_of(std::string_view line) {
  const std::size_t place =
      line.find('\t') != std::string_view::npos ? line.find('\t') : line.find_first_of(",;=");
  return place == std::string_view::npos ? '\t' : line[place];
}

}  // namespace

bool SheetReader::next(std::vector<std::string>& cells) {
  using Result = corpus::RowParser::Result;
  std::string buffer;
  for (std::string_view line; lines_.next(line);) {
    line = corpus::with_plain_spaces(line, buffer);
    if (corpus::trim(line).empty()) continue;
    if (!parser_ && line.size() == 5 && line.starts_with("sep=")) continue;  // Excel's hint
    if (!parser_) parser_.emplace(corpus::Dialect{separator_of(line), '"'});
    if (parser_->feed(line) != Result::kComplete)
      fail("its quotes do not match; write a quote inside a quoted name twice");
    cells = parser_->fields();
    while (!cells.empty() && corpus::trim(cells.back()).empty()) cells.pop_back();
    if (!cells.empty()) return true;
  }
  return false;
}

std::size_t place_in_header(std::span<const std::string> header, std::string_view name) {
  const auto plain = [](const std::string& cell) {
    return corpus::ascii_lower(corpus::trim(cell));
  };
  return std::ranges::find(header, name, plain) - header.begin();
}

std::string plain_cell(std::string_view cell) {
  cell = corpus::trim(cell);
  const bool is_guarded = cell.size() > 1 && cell[0] == '\'' &&
                          std::string_view("=+-@\"").find(cell[1]) != std::string_view::npos;
  return std::string(cell.substr(is_guarded ? 1 : 0));
}

}  // namespace ldatrain::lda
