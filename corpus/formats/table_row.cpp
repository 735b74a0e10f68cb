#include "corpus/formats/table_row.hpp"

#include <algorithm>

#include "corpus/base/strings.hpp"

namespace ldatrain::corpus {
namespace {

std::string_view without_leading_blanks(std::string_view text) {
  return text.substr(std::min(text.find_first_not_of(' '), text.size()));
}

}  // namespace

bool RowParser::read_quoted(std::string_view& line) {
  std::string& field = fields_.back();
  while (true) {
    const std::size_t quote = line.find(dialect_.quote);
    field += line.substr(0, quote);
    if (quote == std::string_view::npos) {
      field += '\n';
      return false;
    }
    line.remove_prefix(quote + 1);
    if (!line.starts_with(dialect_.quote)) return true;
    field += dialect_.quote;
    line.remove_prefix(1);
  }
}

RowParser::Result RowParser::feed(std::string_view line) {
  if (!in_quote_) fields_.clear();
  while (true) {
    if (!in_quote_) {
      if (fields_.size() == kMaxFields) return Result::kTooWide;
      fields_.emplace_back();
      const std::string_view start = without_leading_blanks(line);
      in_quote_ = dialect_.quote != '\0' && start.starts_with(dialect_.quote);
      if (in_quote_) line = start.substr(1);
    }
    if (in_quote_) {
      if (!read_quoted(line)) return Result::kOpenQuote;
      in_quote_ = false;
      if (dialect_.separator != ' ') line = without_leading_blanks(line);
      if (!line.empty() && line.front() != dialect_.separator) return Result::kStrayQuote;
    } else {
      fields_.back() = line.substr(0, line.find(dialect_.separator));
      line.remove_prefix(fields_.back().size());
    }
    if (line.empty()) return Result::kComplete;
    line.remove_prefix(1);
  }
}

std::vector<std::string> split_with_inner_quotes(std::string_view line, Dialect dialect) {
  std::vector<std::string> fields;
  std::size_t start = 0;
  std::size_t quotes = 0;
  for (std::size_t at = 0; at <= line.size(); ++at) {
    if (at < line.size() && line[at] != dialect.separator) {
      quotes += line[at] == dialect.quote ? 1 : 0;
      continue;
    }
    const std::string_view field = line.substr(start, at - start);
    const bool is_quoted = field.starts_with(dialect.quote);
    if (is_quoted && (quotes % 2 != 0 || !field.ends_with(dialect.quote))) continue;
    fields.emplace_back(is_quoted ? field.substr(1, field.size() - 2) : field);
    start = at + 1;
    quotes = 0;
  }
  if (start <= line.size()) fields.clear();
  return fields;
}

bool is_blank(const std::vector<std::string>& row) {
  return std::ranges::all_of(row, [](const std::string& field) { return trim(field).empty(); });
}

}  // namespace ldatrain::corpus
