#pragma once

#include <cstdint>
#include <string>
#include <variant>
#include <vector>

namespace ldatrain::lda {

/// A small table of results, which the programs print and Python turns into a DataFrame.
struct ResultTable {
  using Cell = std::variant<std::int64_t, double, std::string>;

  std::vector<std::string> header;
  std::vector<std::vector<Cell>> rows = {};
};

/// Tab-separated, with a header. Text stays text in a spreadsheet.
std::string tab_separated(const ResultTable& table);

}  // namespace ldatrain::lda
