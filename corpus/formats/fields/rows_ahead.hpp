#pragma once

#include <cstddef>
#include <cstdint>
#include <vector>

#include "corpus/formats/fields/row_source.hpp"
#include "corpus/formats/fields/table_plan.hpp"

namespace ldatrain::corpus {

/// Holds the first rows of a source to plan from, and then hands out all of its rows in order.
class RowsAhead {
 public:
  explicit RowsAhead(RowSource& source) : source_(source) {}

  /// Reads a sample, and a longer one if that leaves the text in doubt.
  TablePlan plan(const FieldRequest& request);

  /// Passes over rows of the sample.
  void skip(std::size_t rows) { taken_ += rows; }
  bool next(Row& row, std::uint64_t& line);

  /// The sample, before next() is called.
  std::size_t size() const { return rows_.size(); }
  const Row& row(std::size_t index) const { return rows_[index]; }
  std::uint64_t line(std::size_t index) const { return lines_[index]; }

 private:
  bool is_gap(const Row& row) const;
  bool read(Row& row, std::uint64_t& line);
  void read_until(std::size_t rows, std::size_t bytes, bool waits = false);
  TablePlan plan_from_sample(const FieldRequest& request);

  RowSource& source_;
  std::vector<Row> rows_;
  std::vector<std::uint64_t> lines_;
  std::size_t taken_ = 0;
  std::size_t bytes_ = 0;
  std::size_t widest_ = 0;
  bool ended_ = false;
};

}  // namespace ldatrain::corpus
