#include "lda/findings/result_table.hpp"

#include <fmt/format.h>

#include "lda/io/tables.hpp"

namespace ldatrain::lda {

std::string tab_separated(const ResultTable& table) {
  std::string text;
  const auto add_line = [&](const std::vector<ResultTable::Cell>& cells) {
    for (const ResultTable::Cell& cell : cells) {
      if (const auto* words = std::get_if<std::string>(&cell)) {
        text += text_cell(*words);
      } else if (const auto* number = std::get_if<double>(&cell)) {
        text += fmt::format("{:.6g}", *number);
      } else {
        text += std::to_string(std::get<std::int64_t>(cell));
      }
      text += &cell == &cells.back() ? '\n' : '\t';
    }
  };
  add_line({table.header.begin(), table.header.end()});
  for (const std::vector<ResultTable::Cell>& row : table.rows) add_line(row);
  return text;
}

}  // namespace ldatrain::lda
