#pragma once

#include <cstdint>
#include <memory>
#include <string>
#include <string_view>
#include <vector>

#include "corpus/bytes/allowance.hpp"
#include "corpus/bytes/byte_stream.hpp"

namespace ldatrain::corpus {

inline constexpr std::uint32_t kMaxSheetColumns = 16'384;

/// A range of Workbook::text. Cells with the same shared string have the same range.
struct CellText {
  std::uint64_t offset = 0;
  std::uint32_t size = 0;
};

/// The cells of a sheet that are not blank, row by row and from left to right.
struct Sheet {
  struct Cell {
    CellText text;
    std::uint32_t column = 0;
  };
  struct Row {
    std::size_t end;  ///< In `cells`.
    std::uint64_t repeats;
  };

  std::string name;
  bool hidden = false;
  std::vector<Cell> cells = {};
  std::vector<Row> rows = {};

  /// Adds a cell to the open row, unless the cell is blank.
  void add(std::uint32_t column, CellText text);
  /// Ends the open row, which stands for `repeats` equal ones.
  void end_row(std::uint64_t repeats = 1);
};

struct Workbook {
  std::vector<Sheet> sheets;
  std::string text;

  /// Keeps the value of a cell, made plain. One of only spaces is blank.
  CellText keep(std::string value);
  std::string_view view(CellText cell) const {
    return std::string_view(text).substr(cell.offset, cell.size);
  }
};

/// A stored number as a spreadsheet shows it, to 15 digits: 1.1 for 1.1000000000000001.
std::string shown_number(std::string_view stored);

/// An ISO 8601 date with a space before its time, and with no time if that is midnight.
std::string shown_date(std::string_view iso);

/// A sheet as CSV, in which all rows have one width. Its size is taken from `allowance`.
std::unique_ptr<ByteStream> sheet_as_csv(Workbook book, std::size_t sheet, Allowance& allowance);

}  // namespace ldatrain::corpus
