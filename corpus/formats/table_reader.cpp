#include "corpus/formats/table_reader.hpp"

#include <fmt/format.h>

#include <span>

#include "corpus/base/error.hpp"
#include "corpus/base/strings.hpp"
#include "corpus/formats/table_layout.hpp"

namespace ldatrain::corpus {
namespace {

std::string character_name(char c) {
  if (c == '\t') return "tab";
  return c == '\0' ? "none" : std::string(1, c);
}

class TableReader final : public RecordReader {
 public:
  TableReader(LineReader lines, const Source& source, char usual_separator)
      : lines_(std::move(lines)),
        layout_(detect_layout(lines_.sample(), lines_.name(), source, usual_separator,
                              lines_.sample_is_whole())),
        parser_(layout_.dialect) {
    for (std::size_t row = 0; row < layout_.skipped_rows; ++row) next_row(false);
    for (std::size_t column = 0; source.keep_notes && column < layout_.columns; ++column) {
      if (column == layout_.id_column || std::ranges::count(layout_.text_columns, column) > 0) {
        continue;
      }
      const std::string_view name =
          layout_.header.empty() ? std::string_view() : trim(layout_.header[column]);
      noted_.emplace_back(column, name);
      if (name.empty()) noted_.back().second = fmt::format("column {}", column + 1);
    }
  }

  bool next(Record& record) override {
    if (!next_row(layout_.columns == 1)) return false;
    std::vector<std::string>& row = parser_.fields();
    while (row.size() > layout_.columns && trim(row.back()).empty()) row.pop_back();
    if (row.size() != layout_.columns) {
      fail(
          fmt::format("the row has {} fields where the table has {}. Quote fields that hold the "
                      "separator ({}), or set corpus.separator; if this is no table, set "
                      "corpus.format to lines",
                      row.size(), layout_.columns, character_name(layout_.dialect.separator)));
    }
    record.text.clear();
    for (const std::size_t column : layout_.text_columns) (record.text += row[column]) += '\n';
    if (layout_.id_column) record.id = trim(row[*layout_.id_column]);
    for (const auto& [column, name] : noted_) record.fields.emplace_back(name, row[column]);
    return true;
  }

  std::string describe() const override {
    std::string columns;
    for (const std::size_t column : layout_.text_columns) {
      columns += fmt::format("{}{}", columns.empty() ? "" : " and ", column + 1);
      if (!layout_.header.empty()) columns += " " + in_quotes(layout_.header[column]);
    }
    return fmt::format("a table, {}, separator {} quote {} {}, text from column {}",
                       lines_.encoding(), character_name(layout_.dialect.separator),
                       character_name(layout_.dialect.quote),
                       layout_.header.empty() ? "and no header" : "and a header", columns);
  }

 private:
  /// Skips blank rows. In a table of one column, "" is how an empty document is written.
  bool next_row(bool keep_quoted_blank) {
    std::string_view line;
    bool open = false;
    std::size_t row_bytes = 0;
    while (lines_.next(line)) {
      if (!open) row_line_ = lines_.line_number();
      row_bytes = (open ? row_bytes : 0) + line.size() + 1;
      if (row_bytes > LineReader::kMaxLineBytes) break;
      const RowParser::Result result = parser_.feed(line);
      if (result == RowParser::Result::kStrayQuote) {
        fail(
            "text follows a closing quote. Write a quote inside a quoted field twice, or set "
            "corpus.quote to none");
      }
      if (result == RowParser::Result::kTooWide) {
        fail(fmt::format("the row has more fields than the limit of {}; check corpus.separator",
                         RowParser::kMaxFields));
      }
      open = result == RowParser::Result::kOpenQuote;
      if (open) continue;
      if (!is_blank(parser_.fields()) || (keep_quoted_blank && !trim(line).empty())) return true;
    }
    if (open) fail("a quote opens here and never closes. Close it, or set corpus.quote to none");
    return false;
  }

  [[noreturn]] void fail(std::string_view problem) const {
    throw InputError(lines_.name(), row_line_, problem);
  }

  LineReader lines_;
  TableLayout layout_;
  RowParser parser_;
  std::vector<std::pair<std::size_t, std::string>> noted_;  ///< Columns, with their names.
  std::uint64_t row_line_ = 0;
};

}  // namespace

std::unique_ptr<RecordReader> read_table(LineReader lines, const Source& source,
                                         char usual_separator) {
  return std::make_unique<TableReader>(std::move(lines), source, usual_separator);
}

}  // namespace ldatrain::corpus
