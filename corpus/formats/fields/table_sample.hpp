#pragma once

#include <cstddef>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "corpus/formats/fields/row_source.hpp"
#include "corpus/formats/fields/table_head.hpp"

namespace ldatrain::corpus {

/// The first documents of a table, by column.
class TableSample {
 public:
  struct Cell {
    std::size_t row;
    std::string_view value;
  };

  /// `head` and `rows` must outlive this.
  TableSample(const TableHead& head, std::span<const Row> rows);

  const TableHead& head() const { return head_; }
  std::size_t rows() const { return rows_; }
  std::size_t columns() const { return cells_.size(); }

  /// Empty if the column has none.
  std::string_view name(std::size_t column) const;
  /// Its name or else its number, as corpus.text_field takes it.
  std::string key(std::size_t column) const;
  /// Its name in quotes or else its number, for messages.
  std::string label(std::size_t column) const;

  /// The cells that are not missing, trimmed.
  std::span<const Cell> filled(std::size_t column) const { return cells_[column]; }
  /// Up to 200 of their values, evenly spread.
  std::vector<std::string_view> some_values(std::size_t column) const;

 private:
  const TableHead& head_;
  std::size_t rows_;
  std::vector<std::vector<Cell>> cells_;
};

std::size_t count_distinct(std::vector<std::string_view> values);

}  // namespace ldatrain::corpus
