#include "corpus/formats/fields/table_sample.hpp"

#include <algorithm>

#include "corpus/base/error.hpp"
#include "corpus/base/missing.hpp"
#include "corpus/base/strings.hpp"
#include "corpus/formats/fields/field_names.hpp"

namespace ldatrain::corpus {

TableSample::TableSample(const TableHead& head, std::span<const Row> rows)
    : head_(head), rows_(rows.size()), cells_(head.columns) {
  for (std::size_t r = 0; r < rows.size(); ++r) {
    // Exports that are joined end to end repeat their header.
    if (rows[r] == head.names) continue;
    for (std::size_t c = 0; c < std::min(rows[r].size(), head.columns); ++c) {
      if (!is_missing(rows[r][c], CellKind::kText)) cells_[c].push_back({r, trim(rows[r][c])});
    }
  }
}

std::string_view TableSample::name(std::size_t column) const {
  return column < head_.names.size() ? trim(head_.names[column]) : std::string_view();
}

std::string TableSample::key(std::size_t column) const {
  const bool is_named = !name(column).empty() && find_name(head_.names, name(column)) == column;
  return is_named ? std::string(name(column)) : std::to_string(column + 1);
}

std::string TableSample::label(std::size_t column) const {
  return name(column).empty() ? "column " + std::to_string(column + 1) : in_quotes(name(column));
}

std::vector<std::string_view> TableSample::some_values(std::size_t column) const {
  constexpr std::size_t kMost = 200;
  const std::vector<Cell>& cells = cells_[column];
  std::vector<std::string_view> values(std::min(cells.size(), kMost));
  for (std::size_t i = 0; i < values.size(); ++i) {
    values[i] = cells[i * cells.size() / values.size()].value;
  }
  return values;
}

std::size_t count_distinct(std::vector<std::string_view> values) {
  std::ranges::sort(values);
  return values.size() - std::ranges::unique(values).size();
}

}  // namespace ldatrain::corpus
