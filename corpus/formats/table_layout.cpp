#include "corpus/formats/table_layout.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <map>
#include <span>

#include "corpus/base/error.hpp"
#include "corpus/base/strings.hpp"
#include "corpus/formats/record_reader.hpp"

namespace ldatrain::corpus {
namespace {

using Row = std::vector<std::string>;

constexpr std::size_t kLongestName = 60;

/// The sample as one dialect reads it.
struct Reading {
  Dialect dialect;
  std::vector<Row> rows;  ///< Without blank and malformed ones.
  std::size_t width = 0;  ///< The commonest number of fields.
  double regularity = 0;  ///< The proportion of lines in rows of that width, or in blank ones.
};

Reading read_sample(std::string_view sample, Dialect dialect) {
  Reading reading{.dialect = dialect, .rows = {}};
  RowParser parser(dialect);
  std::map<std::size_t, std::size_t> lines_by_width;
  std::size_t lines = 0;
  std::size_t row_lines = 0;
  while (!sample.empty()) {
    const std::string_view line = sample.substr(0, sample.find('\n'));
    sample.remove_prefix(line.size() + 1);
    ++row_lines;
    const RowParser::Result result = parser.feed(line);
    if (result == RowParser::Result::kOpenQuote) continue;
    if (result != RowParser::Result::kComplete) {
      lines += row_lines;
    } else if (!is_blank(parser.fields())) {
      lines += row_lines;
      lines_by_width[parser.fields().size()] += row_lines;
      reading.rows.push_back(parser.fields());
    }
    row_lines = 0;
  }
  for (const auto& [width, count] : lines_by_width) {
    const double share = static_cast<double>(count) / static_cast<double>(lines);
    if (share < reading.regularity) continue;
    reading.width = width;
    reading.regularity = share;
  }
  return reading;
}

/// A title or header row may be all that shows a separator to be real: prose has commas too.
bool starts_regularly(const Reading& reading) {
  const auto head = std::span(reading.rows).first(std::min<std::size_t>(reading.rows.size(), 10));
  const auto first = std::ranges::find_if(
      head, [](const Row& row) { return row.size() > 1 && row.front() != "sep="; });
  return first != head.end() && first->size() == reading.width;
}

/// The quote characters worth trying, likeliest first. One that the sample never uses would fit
/// any file and hide its faults, so only the usual one is taken on trust: none between tabs.
std::string likely_quotes(std::string_view sample, char separator) {
  const auto opens_a_field = [&](char quote) {
    return sample.starts_with(quote) ||
           sample.find(std::string{'\n', quote}) != std::string::npos ||
           sample.find(std::string{separator, quote}) != std::string::npos;
  };
  std::string quotes;
  if (separator != '\t' || opens_a_field('"')) quotes += '"';
  if (separator == '\t') quotes += '\0';
  if (opens_a_field('\'')) quotes += '\'';
  return quotes;
}

Reading best_reading(std::string_view sample, const Source& source, char usual_separator) {
  const std::string separators = source.separator
                                     ? std::string{*source.separator}
                                     : std::string{usual_separator, ',', ';', '\t', '|'};
  std::optional<Reading> best;
  bool convincing = false;
  for (const char separator : separators) {
    for (const char quote :
         source.quote ? std::string{*source.quote} : likely_quotes(sample, separator)) {
      Reading reading = read_sample(sample, {separator, quote});
      const bool fits = reading.width > 1 && starts_regularly(reading) && reading.regularity >= 0.7;
      if (best && (!fits || (convincing && reading.regularity <= best->regularity))) continue;
      best = std::move(reading);
      convincing = fits;
    }
  }
  return std::move(best).value_or(Reading());
}

std::optional<std::size_t> find_column(const Row& header, std::string_view name) {
  const auto exact = std::ranges::find(header, name);
  const auto found = exact != header.end() ? exact : std::ranges::find_if(header, [&](auto& cell) {
    return ascii_lower(trim(cell)) == ascii_lower(trim(name));
  });
  if (found == header.end()) return std::nullopt;
  return static_cast<std::size_t>(found - header.begin());
}

bool is_number(std::string_view cell) { return parse_number<double>(trim(cell)).has_value(); }

std::vector<double> mean_lengths(std::span<const Row> rows, std::size_t width) {
  std::vector<double> lengths(width);
  for (const Row& row : rows) {
    for (std::size_t c = 0; c < std::min(width, row.size()); ++c) {
      lengths[c] += static_cast<double>(row[c].size()) / static_cast<double>(rows.size());
    }
  }
  return lengths;
}

std::size_t longest_column(const std::vector<double>& lengths) {
  return static_cast<std::size_t>(std::ranges::max_element(lengths) - lengths.begin());
}

/// What a column of numbers has where one is missing or mistyped.
bool is_spoilt_number(std::string_view cell) {
  const std::string lower = ascii_lower(trim(cell));
  return lower == "na" || lower == "n/a" || lower == "null" ||
         (lower.starts_with('#') && lower.size() > 1) || std::ranges::none_of(lower, is_letter) ||
         is_digit(lower.back());
}

/// Names are short, are not numbers or sentences, and they stand over long text or over numbers.
bool looks_like_header(const Row& first, std::span<const Row> rest) {
  constexpr std::ptrdiff_t kMostWordsInName = 3;
  if (rest.empty()) return false;
  // pandas leaves its index unnamed, and may number the other columns.
  const auto is_indexed = [](const Row& row) { return is_number(row.front()); };
  if (first.size() > 1 && first[0].empty() && first[1] == "0" &&
      std::ranges::all_of(rest, is_indexed))
    return true;
  if (std::ranges::any_of(first, is_number)) return false;
  const std::vector<double> lengths = mean_lengths(rest, first.size());
  const std::size_t column = longest_column(lengths);
  const std::string& name = first[column];
  const bool is_name = std::ranges::count(name, ' ') < kMostWordsInName &&
                       name.size() <= kLongestName && !name.ends_with('.') && !name.ends_with('!');
  for (std::size_t c = 0; c < first.size(); ++c) {
    const auto numeric = [&](const Row& row) { return c < row.size() && is_number(row[c]); };
    if (first[c].empty() || !std::ranges::all_of(rest, numeric)) continue;
    // A survey has a whole question over its answers.
    if (is_name || name.ends_with('?') || !is_spoilt_number(first[c])) return true;
  }
  return is_name && static_cast<double>(name.size()) * 4 < lengths[column];
}

/// A title fills one cell of a wider table. Excel's line "sep=," counts as one.
std::size_t count_titles(const Reading& reading) {
  const auto is_title = [&](const Row& row) {
    return reading.width > 1 && !row.front().empty() && is_blank(Row(row.begin() + 1, row.end()));
  };
  std::size_t titles = 0;
  while (titles + 1 < reading.rows.size() && is_title(reading.rows[titles])) ++titles;
  return titles;
}

/// The index of the header among the rows. Rows above it are titles.
std::optional<std::size_t> find_header(const Reading& reading, const Source& source) {
  if (source.header == false) return std::nullopt;
  std::vector<std::string> names;
  for (const std::string& field : source.text_fields) {
    if (!parse_number<std::size_t>(field)) names.push_back(field);
  }
  const bool named = !names.empty() || (!source.id_field.empty() && !is_number(source.id_field));
  if (names.empty()) names.assign(kUsualTextFields.begin(), kUsualTextFields.end());

  const std::span<const Row> rows = reading.rows;
  const std::size_t first = count_titles(reading);
  const bool has_name = std::ranges::any_of(
      names, [&](const std::string& name) { return find_column(rows[first], name).has_value(); });
  if (has_name || looks_like_header(rows[first], rows.subspan(first + 1))) return first;
  if (named || source.header == true) return 0;
  return std::nullopt;
}

std::size_t resolve_column(const TableLayout& layout, const std::string& file,
                           const std::string& field, std::string_view key) {
  if (const auto column = find_column(layout.header, field)) return *column;
  const std::optional<std::size_t> number = parse_number<std::size_t>(field);
  if (number && *number >= 1 && *number <= layout.columns) return *number - 1;
  throw InputError(
      file, 1,
      fmt::format("no column {}; set {} to a number from 1 to {}{}", in_quotes(field), key,
                  layout.columns,
                  layout.header.empty() ? "" : " or to one of " + quoted_list(layout.header)));
}

std::size_t detect_text_column(const TableLayout& layout, std::span<const Row> data) {
  for (const std::string_view name : kUsualTextFields) {
    if (const auto column = find_column(layout.header, name)) return *column;
  }
  return longest_column(mean_lengths(data, layout.columns));
}

}  // namespace

TableLayout detect_layout(std::string_view sample, const std::string& name, const Source& source,
                          char usual_separator, bool sample_is_whole) {
  const Reading reading = best_reading(sample, source, usual_separator);
  TableLayout layout;
  layout.dialect = reading.dialect;
  if (reading.rows.empty()) return layout;

  layout.columns = reading.width;
  std::optional<std::size_t> header = find_header(reading, source);
  // The sample ends within the second row, so it cannot show which column is the longest.
  if (!header && !sample_is_whole && reading.rows.size() == 1 && reading.width > 1) {
    if (source.text_fields.empty()) {
      throw InputError(
          name, 1,
          "the rows are too long to tell which column has the text; set corpus.text_field");
    }
    if (source.header != false && !std::ranges::any_of(reading.rows.front(), is_number) &&
        std::ranges::max(reading.rows.front(), {}, &std::string::size).size() <= kLongestName) {
      header = 0;
    }
  }
  if (header) {
    layout.header = reading.rows[*header];
    layout.columns = layout.header.size();
    layout.skipped_rows = *header + 1;
  }
  for (const std::string& field : source.text_fields) {
    layout.text_columns.push_back(resolve_column(layout, name, field, "corpus.text_field"));
  }
  if (layout.text_columns.empty()) {
    layout.text_columns = {
        detect_text_column(layout, std::span(reading.rows).subspan(layout.skipped_rows))};
  }
  // With no header, a row that fills only the first column is a document if that is the text.
  const std::size_t titles = layout.header.empty() ? count_titles(reading) : 0;
  const bool text_is_first = std::ranges::count(layout.text_columns, 0) > 0;
  while (layout.skipped_rows < titles &&
         (!text_is_first || reading.rows[layout.skipped_rows].front().starts_with("sep=")))
    ++layout.skipped_rows;
  layout.id_column = source.id_field.empty()
                         ? find_column(layout.header, "id")
                         : resolve_column(layout, name, source.id_field, "corpus.id_field");
  return layout;
}

}  // namespace ldatrain::corpus
