#include "corpus/formats/table_reader.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <utility>

#include "corpus/base/error.hpp"
#include "corpus/base/strings.hpp"
#include "corpus/formats/fields/field_names.hpp"
#include "corpus/formats/fields/known_exports.hpp"
#include "corpus/formats/table_layout.hpp"
#include "corpus/formats/table_records.hpp"

namespace ldatrain::corpus {
namespace {

std::string character_name(char c) {
  if (c == '\t') return "tab";
  return c == '\0' ? "none" : std::string(1, c);
}

class DelimitedRows final : public RowSource {
 public:
  DelimitedRows(LineReader lines, const Source& source, char usual_separator)
      : lines_(std::move(lines)),
        dialect_(detect_dialect(lines_.sample(), source, usual_separator)),
        parser_(dialect_) {}

  bool next(Row& row) override {
    std::string_view line;
    bool open = false;
    std::size_t row_bytes = 0;
    while (lines_.next(line)) {
      if (!open) row_line_ = lines_.line_number();
      row_bytes = (open ? row_bytes : 0) + line.size() + 1;
      if (row_bytes > LineReader::kMaxLineBytes) break;
      const RowParser::Result result = parser_.feed(line);
      if (result == RowParser::Result::kStrayQuote) {
        row = mended(open ? "" : line);
        return true;
      }
      if (result == RowParser::Result::kTooWide) {
        fail(fmt::format("the row has more fields than the limit of {}; check corpus.separator",
                         RowParser::kMaxFields));
      }
      open = result == RowParser::Result::kOpenQuote;
      if (open || trim(line).empty()) continue;
      row.swap(parser_.fields());
      width_ = row.size();
      return true;
    }
    if (open) fail("a quote opens here and never closes. Close it, or set corpus.quote to none");
    return false;
  }

  bool would_wait() const override { return lines_.would_wait(); }
  std::string name() const override { return lines_.name(); }
  std::uint64_t line() const override { return row_line_; }

  std::string describe() const override {
    return fmt::format("a table, {}, separator {} quote {}", lines_.encoding(),
                       character_name(dialect_.separator), character_name(dialect_.quote));
  }

  std::vector<std::string> warnings() const override {
    if (first_mended_ == 0) return {};
    return {
        fmt::format("quotes inside a quoted field are not doubled, first at line {}; they are "
                    "taken as text",
                    first_mended_)};
  }

  bool is_ragged() const override { return false; }
  std::string width_hint() const override {
    return fmt::format(
        "Quote fields that hold the separator ({}), or set corpus.separator; if this is no table, "
        "set corpus.format to lines",
        character_name(dialect_.separator));
  }

 private:
  /// The width of the row before confirms that the quotes were understood.
  Row mended(std::string_view line) {
    Row row = split_with_inner_quotes(line, dialect_);
    if (row.size() < 2 || row.size() != width_) {
      fail(
          "text follows a closing quote. Write a quote inside a quoted field twice, or set "
          "corpus.quote to none");
    }
    if (first_mended_ == 0) first_mended_ = row_line_;
    return row;
  }

  [[noreturn]] void fail(std::string_view problem) const {
    throw InputError(lines_.name(), row_line_, problem);
  }

  LineReader lines_;
  Dialect dialect_;
  RowParser parser_;
  std::uint64_t row_line_ = 0;
  std::size_t width_ = 0;
  std::uint64_t first_mended_ = 0;
};

Row cells_of(std::string_view line, char separator) {
  RowParser parser({separator, '"'});
  parser.feed(line);
  return std::move(parser.fields());
}

/// The header of a database's or of a survey's export.
bool is_export_header(std::string_view line, char separator) {
  const Row names = cells_of(line, separator);
  return find_export(names) != nullptr ||
         (names.size() > 1 && is_survey_row(names, SurveyRow::kNames)) ||
         (names.size() > 2 && is_survey_row(std::span(names).first(1), SurveyRow::kNumberedNames) &&
          names[1] == "V2");
}

/// A row of several names, one of them a usual one for text. Prose has a space after its commas.
bool is_usual_header(std::string_view line, char separator) {
  if (line.find(separator) == std::string_view::npos) return false;
  if (separator != '\t' && line.find(std::string{separator, ' '}) != std::string_view::npos)
    return false;
  const Row names = cells_of(line, separator);
  const bool has_id = std::ranges::any_of(
      names, [](const std::string& name) { return id_name_rank(name).has_value(); });
  return std::ranges::any_of(names, [&](const std::string& name) {
    return may_name_text(name) && (has_id || name_weight(name) >= kTextNameWeight);
  });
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
  if (is_export_header(first, separator)) return true;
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
  return read_rows(std::make_unique<DelimitedRows>(std::move(lines), source, usual_separator),
                   source);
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
  const std::string_view first = text.substr(0, text.find('\n'));
  return is_usual_header(first, '\t') || is_export_header(first, '\t') || has_tab_columns(text);
}

std::unique_ptr<RecordReader> read_tsv(OpenInput input, const Source& source) {
  return read_table(std::move(input.lines), source, '\t');
}

}  // namespace ldatrain::corpus
