#pragma once

#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

namespace ldatrain::corpus {

/// How a table marks its fields. A quote inside a quoted field is written twice (RFC 4180).
struct Dialect {
  char separator = ',';
  char quote = '"';  ///< '\0': no quoting.
};

/// Splits the lines of a CSV or TSV file into rows.
class RowParser {
 public:
  enum class Result : std::uint8_t {
    kComplete,    ///< fields() holds a row.
    kOpenQuote,   ///< The row goes on in the next line.
    kStrayQuote,  ///< Text follows a closing quote; the row is abandoned.
    kTooWide,     ///< It has over kMaxFields, and is abandoned too.
  };

  static constexpr std::size_t kMaxFields = 100'000;

  explicit RowParser(Dialect dialect) : dialect_(dialect) {}

  Result feed(std::string_view line);
  std::vector<std::string>& fields() { return fields_; }

 private:
  /// Appends the quoted text that `line` starts in to the last field; true if the quote closes.
  bool read_quoted(std::string_view& line);

  Dialect dialect_;
  std::vector<std::string> fields_;
  bool in_quote_ = false;
};

/// Splits a row of one line whose writer did not double the quotes inside its quoted fields, as
/// IEEE Xplore does not. Those quotes must come in pairs; otherwise the result is empty.
std::vector<std::string> split_with_inner_quotes(std::string_view line, Dialect dialect);

/// True if no field holds more than spaces.
bool is_blank(const std::vector<std::string>& row);

}  // namespace ldatrain::corpus
