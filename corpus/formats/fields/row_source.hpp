#pragma once

#include <cstddef>
#include <cstdint>
#include <string>
#include <vector>

#include "corpus/base/fields.hpp"

namespace ldatrain::corpus {

using Row = std::vector<std::string>;

/// Rows of UTF-8 cells: a CSV file, a sheet, a data frame, or flattened JSON records.
class RowSource {
 public:
  RowSource() = default;
  RowSource(const RowSource&) = delete;
  RowSource& operator=(const RowSource&) = delete;
  virtual ~RowSource() = default;

  /// Replaces the cells of `row` with those of the next one. False at the end.
  virtual bool next(Row& row) = 0;

  /// Whether next() would wait for the writer of a pipe, who may be waiting for an answer.
  virtual bool would_wait() const { return false; }

  /// For messages: the file, and the line or number of the last row.
  virtual std::string name() const = 0;
  virtual std::uint64_t line() const = 0;

  /// For the log, as in "a workbook, sheet 'Answers'".
  virtual std::string describe() const = 0;

  /// The sheet or the records that the rows come from.
  virtual Fields place() const { return {}; }

  /// What the user should check, without the name of the file.
  virtual std::vector<std::string> warnings() const { return {}; }

  /// The names of the columns, if they are known; next() may add more. Every row is then a
  /// document. Otherwise titles and a header are looked for, and blank rows are skipped.
  virtual const Row* column_names() const { return nullptr; }

  /// Whether a column may describe the documents.
  virtual bool is_metadata(std::size_t /*column*/) const { return true; }

  /// Whether the rows are records that each list their own fields. An empty cell is then a field
  /// that the record lacks, and a field with no text is a space.
  virtual bool has_records() const { return false; }

  /// Whether rows may differ in width, as those of a sheet do.
  virtual bool is_ragged() const { return true; }
  /// The cure for a row of the wrong width, if they may not.
  virtual std::string width_hint() const { return {}; }
};

}  // namespace ldatrain::corpus
