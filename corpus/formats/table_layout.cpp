#include "corpus/formats/table_layout.hpp"

#include <algorithm>
#include <map>
#include <span>

#include "corpus/base/error.hpp"
#include "corpus/formats/fields/known_exports.hpp"
#include "corpus/formats/fields/table_plan.hpp"

namespace ldatrain::corpus {
namespace {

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
  // Above a wide table, there may also be notes such as "Exported on,3 May".
  const std::size_t narrow = reading.width > 3 ? 2 : 1;
  const auto first = std::ranges::find_if(
      head, [&](const Row& row) { return row.size() > narrow && row.front() != "sep="; });
  if (first == head.end()) return false;
  // Some programs end every row but the header with a separator.
  const auto ends_blank = [](const Row& row) { return row.back().empty(); };
  return first->size() == reading.width ||
         (first->size() + 1 == reading.width && std::all_of(first + 1, head.end(), ends_blank));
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

/// Its titles may start with a quote.
bool is_unquoted_export(std::string_view sample) {
  RowParser parser({'\t', '\0'});
  parser.feed(sample.substr(0, sample.find('\n')));
  const KnownExport* known = find_export(parser.fields());
  return known != nullptr && !known->first_tag.empty() && parser.fields()[0] == known->first_tag;
}

}  // namespace

Dialect detect_dialect(std::string_view sample, const Source& source, char usual_separator) {
  if (!source.separator && !source.quote && is_unquoted_export(sample)) return {'\t', '\0'};
  return best_reading(sample, source, usual_separator).dialect;
}

FieldRequest field_request(const Source& source) {
  return {{source.text_fields, source.id_field, source.records, source.sheet},
          source.trained_on,
          source.header};
}

TableLayout detect_layout(std::string_view sample, const std::string& name, const Source& source,
                          char usual_separator, bool /*sample_is_whole*/) {
  const Reading reading = read_sample(sample, detect_dialect(sample, source, usual_separator));
  const FieldRequest request = field_request(source);
  const TablePlan plan =
      plan_table(find_head(reading.rows, reading.width, request), reading.rows, request, false);
  if (!plan.error.empty()) throw InputError(name, 1, plan.error);
  return {reading.dialect, plan.head.columns, plan.head.rows, plan.head.names, plan.text, plan.id};
}

}  // namespace ldatrain::corpus
