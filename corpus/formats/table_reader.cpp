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

/// A row of several names, one of them a usual one for text. Prose has a space after its commas.
bool is_usual_header(std::string_view line, char separator) {
  if (line.find(separator) == std::string_view::npos) return false;
  if (separator != '\t' && line.find(std::string{separator, ' '}) != std::string_view::npos)
    return false;
  while (!line.empty()) {
    std::string name = ascii_lower(trim(take_until(line, separator)));
    std::erase(name, '"');
    if (std::ranges::count(kUsualTextFields, name) > 0) return true;
  }
  return false;
}

/// Whether all lines have the same number of tabs, none as an indent, and spaces between words.
/// The first column must have no space: a title there would be part of the text.
bool has_tab_columns(std::string_view sample) {
  if (sample.find(' ') == std::string_view::npos) return false;
  const auto tabs = std::ranges::count(sample.substr(0, sample.find('\n')), '\t');
  std::size_t rows = 0;
  for (; !sample.empty(); ++rows) {
    const std::string_view line = take_until(sample, '\n');
    if (line.starts_with('\t') || std::ranges::count(trim(line), '\t') != tabs) return false;
    if (line.find(' ') < line.find('\t')) return false;
  }
  return tabs > 0 && rows >= 3;
}

/// Lines of keywords may start like a header, but they differ in their number of fields.
bool has_header_and_rows(std::string_view text, char separator) {
  constexpr std::size_t kLongestHeader = 1000;
  const std::string_view first = text.substr(0, text.find('\n'));
  if (first.size() > kLongestHeader || !is_usual_header(first, separator)) return false;
  for (int row = 0; row < 20 && !text.empty(); ++row) {
    const std::string_view line = take_until(text, '\n');
    if (line.find_first_of("\"'") != std::string_view::npos) break;
    if (!line.empty() &&
        std::ranges::count(line, separator) != std::ranges::count(first, separator))
      return false;
  }
  return true;
}

}  // namespace

std::unique_ptr<RecordReader> read_table(LineReader lines, const Source& source,
                                         char usual_separator) {
  return std::make_unique<TableReader>(std::move(lines), source, usual_separator);
}

bool matches_csv(Sample sample) {
  const std::string_view text = trim(sample.text);
  return has_header_and_rows(text, ',') || has_header_and_rows(text, ';');
}

std::unique_ptr<RecordReader> read_csv(OpenInput input, const Source& source) {
  return read_table(std::move(input.lines), source, ',');
}

bool matches_tsv(Sample sample) {
  const std::string_view text = trim(sample.text);
  return is_usual_header(text.substr(0, text.find('\n')), '\t') || has_tab_columns(text);
}

std::unique_ptr<RecordReader> read_tsv(OpenInput input, const Source& source) {
  return read_table(std::move(input.lines), source, '\t');
}

}  // namespace ldatrain::corpus
