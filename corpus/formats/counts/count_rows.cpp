#include "corpus/formats/counts/count_rows.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <span>
#include <unordered_set>
#include <utility>

#include "corpus/base/missing.hpp"
#include "corpus/base/strings.hpp"
#include "corpus/formats/fields/field_names.hpp"

namespace ldatrain::corpus {
namespace {

bool is_title_above_counts(const Row& row) {
  return !row.front().empty() && is_blank(Row(row.begin() + 1, row.end()));
}

bool is_full_head(const CountHead& head) {
  return head.rows.size() >= 2000 ||
         (head.rows.size() >= 12 && head.rows.size() * head.rows.front().size() >= 200'000);
}

void name_row_names(CountHead& head) {
  if (head.rows.size() > 1 && head.rows[0].size() + 1 == head.rows[1].size())
    head.rows[0].emplace(head.rows[0].begin());
}

/// No rows if the dialect does not fit.
CountHead head_in_dialect(std::string_view text, Dialect dialect) {
  constexpr int kMostTitles = 10;
  CountHead head{dialect, {}};
  RowParser parser(dialect);
  for (int titles = 0; !text.empty() && !is_full_head(head);) {
    const RowParser::Result result = parser.feed(take_until(text, '\n'));
    if (result == RowParser::Result::kOpenQuote) continue;
    if (result != RowParser::Result::kComplete || titles > kMostTitles) return {};
    if (is_blank(parser.fields())) continue;
    if (head.rows.empty() && is_title_above_counts(parser.fields())) {
      ++titles;
      continue;
    }
    head.rows.push_back(parser.fields());
    if (head.rows.size() != 2) continue;
    name_row_names(head);
    if (head.rows[0].size() != head.rows[1].size()) return {};
  }
  return head;
}

/// Scripts without spaces have about two characters in a word.
std::size_t words_in_cell(std::string_view cell) {
  std::size_t words = 0;
  std::size_t wide_characters = 0;
  bool in_word = false;
  for (const char c : cell) {
    const bool separates = is_space(c) || c == ',' || c == ';' || c == '|';
    words += !in_word && !separates ? 1 : 0;
    in_word = !separates;
    wide_characters += static_cast<std::uint8_t>(c) >= 0xe0 ? 1 : 0;
  }
  return std::max(words, wide_characters / 2);
}

ColumnProfile profile_column(std::span<const Row> rows, std::size_t width, std::size_t column) {
  ColumnProfile profile;
  std::unordered_set<std::string_view> seen;
  double last = -1;
  for (const Row& row : rows) {
    if (row.size() != width) continue;
    const std::string_view cell = row[column];
    seen.insert(cell);
    const std::optional<double> number = number_in_cell(cell);
    profile.increases = profile.increases && number && *number > last;
    if (number) {
      last = *number;
      ++profile.numbers;
      profile.zeros += last == 0 ? 1 : 0;
      profile.non_counts += last < 0 || last != std::floor(last) ? 1 : 0;
    } else if (is_missing(cell)) {
      ++profile.missing;
    } else {
      const std::size_t words = words_in_cell(cell);
      ++profile.names;
      profile.words += words;
      profile.most_words = std::max(profile.most_words, words);
    }
  }
  profile.different = seen.size();
  return profile;
}

}  // namespace

CountHead head_of_counts(Sample sample, const Source& source) {
  for (const char separator : source.separator ? std::string{*source.separator} : "\t,;| ") {
    for (const char quote : source.quote ? std::string{*source.quote} : std::string{'"', '\0'}) {
      CountHead head = head_in_dialect(sample.text, {separator, quote});
      if (!head.rows.empty()) return head;
    }
  }
  return {};
}

std::vector<ColumnProfile> profile_columns(const CountHead& head, std::size_t first_row) {
  std::vector<ColumnProfile> profiles(head.rows.front().size());
  for (std::size_t column = 0; column < profiles.size(); ++column) {
    profiles[column] =
        profile_column(std::span(head.rows).subspan(first_row), profiles.size(), column);
  }
  return profiles;
}

std::optional<double> number_in_cell(std::string_view cell) {
  cell = trim(cell);
  // "inf" and "nan" are words.
  if (cell.empty() || !is_digit(cell.back())) return std::nullopt;
  const std::size_t comma = cell.find(',');
  if (comma == std::string_view::npos) return parse_number<double>(cell);
  return parse_number<double>(std::string(cell).replace(comma, 1, "."));
}

bool is_called(std::string_view name, std::string_view words) {
  const std::string plain = bare_name(name);
  while (!words.empty()) {
    if (take_field(words) == plain) return true;
  }
  return false;
}

bool is_unnamed_column(std::string_view name) {
  return trim(name).empty() || name.starts_with("Unnamed: ") || name == "...1";
}

bool is_text_column(std::string_view name, const Source& source) {
  return is_called(name,
                   "text body content abstract comment comments review tweet sentence message") ||
         std::ranges::count(source.trained_on.text, name) > 0;
}

std::optional<std::size_t> named_id_column(const Row& header, const Source& source) {
  if (source.id_field.empty()) return std::nullopt;
  // A word of a wide table may be a number too, but it names no documents.
  const std::size_t number = parse_number<std::size_t>(source.id_field).value_or(0);
  if (number >= 1 && number <= header.size()) return number - 1;
  return find_name(header, source.id_field);
}

CountRows::CountRows(LineReader& lines, const Source& source)
    : lines_(lines), head_(head_of_counts({lines.sample()}, source)), parser_(head_.dialect) {
  if (head_.rows.empty()) {
    fail(
        fmt::format("expected a table of counts, whose rows all have the same number of fields, "
                    "from 2 to {}; check corpus.format and corpus.separator",
                    RowParser::kMaxFields));
  }
  // The sample may hold too few of the rows of a wide table.
  head_.rows.clear();
  while (!is_full_head(head_) && read_row()) {
    if (head_.rows.empty() && is_title_above_counts(parser_.fields())) continue;
    head_.rows.push_back(parser_.fields());
    head_lines_.push_back(line_);
  }
  if (head_.rows.empty()) fail("the table has no rows; check corpus.format");
  name_row_names(head_);
  line_ = head_lines_.front();
  if (!source.id_field.empty() && !named_id_column(head_.rows.front(), source)) {
    fail(fmt::format("no column {}; set corpus.id_field to a column's number or to one of {}",
                     in_quotes(source.id_field), quoted_list(head_.rows.front())));
  }
}

bool CountRows::read_row() {
  bool open = false;
  for (std::string_view line; lines_.next(line);) {
    if (!open) line_ = lines_.line_number();
    const RowParser::Result result = parser_.feed(line);
    open = result == RowParser::Result::kOpenQuote;
    if (result == RowParser::Result::kStrayQuote)
      fail("text follows a closing quote; write a quote twice, or set corpus.quote to none");
    if (result == RowParser::Result::kTooWide) {
      fail(fmt::format("the row has over {} fields; save the counts as a long table",
                       RowParser::kMaxFields));
    }
    if (!open && !is_blank(parser_.fields())) return true;
  }
  if (open) fail("a quote opens here and never closes; close it, or set corpus.quote to none");
  return false;
}

const Row* CountRows::next() {
  const bool in_head = rows_ < head_.rows.size();
  if (!in_head && !read_row()) return nullptr;
  if (in_head) line_ = head_lines_[rows_];
  const Row& row = in_head ? head_.rows[rows_] : parser_.fields();
  ++rows_;
  if (row.size() != head_.rows.front().size()) {
    fail(
        fmt::format("the row has {} fields where the table has {}; correct it, or copy the file "
                    "again if it is cut short",
                    row.size(), head_.rows.front().size()));
  }
  return &row;
}

std::uint32_t CountRows::count(std::string_view cell, std::string_view column) const {
  if (cell.size() == 1 && is_digit(cell.front())) return static_cast<std::uint32_t>(cell[0] - '0');
  if (is_missing(cell)) return 0;
  const std::optional<double> number = number_in_cell(cell);
  const bool is_whole = number && *number >= 0 && *number == std::floor(*number);
  // "1,000" is one or a thousand.
  if (is_whole && *number <= kLargestCount && !cell.ends_with(",000"))
    return static_cast<std::uint32_t>(*number);
  fail(fmt::format("column {} has {}, but a count is a whole number from 0 to {}; {}",
                   in_quotes(column), in_quotes(cell), kLargestCount,
                   number && !is_whole
                       ? "LDA needs the raw counts, not tf-idf or other scaled values"
                       : "correct it, or set corpus.text_field if this is a table of text"));
}

void CountRows::fail(std::string_view problem) const {
  throw InputError(lines_.name(), line_, problem);
}

}  // namespace ldatrain::corpus
