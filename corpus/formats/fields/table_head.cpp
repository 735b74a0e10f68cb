#include "corpus/formats/fields/table_head.hpp"

#include <algorithm>
#include <map>
#include <optional>
#include <vector>

#include "corpus/base/missing.hpp"
#include "corpus/base/strings.hpp"
#include "corpus/formats/fields/field_names.hpp"
#include "corpus/formats/fields/known_exports.hpp"

namespace ldatrain::corpus {
namespace {

constexpr std::size_t kLongestColumnName = 60;

bool is_number_cell(std::string_view cell) {
  const std::string_view text = trim(cell);
  return parse_number<double>(text).has_value() && std::ranges::any_of(text, is_digit);
}

std::size_t filled_cells(const Row& row) {
  return std::ranges::count_if(row, [](const std::string& cell) { return !trim(cell).empty(); });
}

/// Of the cells of one column that are not blank.
struct CellCounts {
  std::size_t filled = 0;
  std::size_t bytes = 0;
  std::size_t numbers = 0;
  bool repeats_first = false;  ///< Whether one equals the cell of the first row.
};

std::vector<CellCounts> count_cells(const Row& first, std::span<const Row> rest) {
  std::vector<CellCounts> columns(first.size());
  for (const Row& row : rest) {
    for (std::size_t c = 0; c < std::min(first.size(), row.size()); ++c) {
      if (trim(row[c]).empty()) continue;
      ++columns[c].filled;
      columns[c].bytes += row[c].size();
      columns[c].numbers += is_number_cell(row[c]) ? 1 : 0;
      columns[c].repeats_first |= row[c] == first[c];
    }
  }
  return columns;
}

/// What a column of numbers has where one is missing or mistyped.
bool is_spoilt_number(std::string_view cell) {
  const std::string lower = ascii_lower(trim(cell));
  return is_missing(cell) || (lower.starts_with('#') && lower.size() > 1) ||
         std::ranges::none_of(lower, [](char c) { return is_letter(c) || !is_ascii(c); }) ||
         is_digit(lower.back());
}

/// Names are short, are not numbers or sentences, and they stand over long text or over numbers.
bool looks_like_header(const Row& first, std::span<const Row> rest) {
  constexpr std::ptrdiff_t kMostWordsInName = 3;
  if (rest.empty()) return false;
  const std::vector<CellCounts> columns = count_cells(first, rest);
  // pandas and R leave their index unnamed, and pandas may number the other columns.
  const bool has_index = first.size() > 1 && first[0].empty() && columns[0].numbers == rest.size();
  if (has_index && (first[1] == "0" || rest[0][0] == "0" || rest[0][0] == "1")) return true;
  if (std::ranges::any_of(first, is_number_cell)) return false;
  const auto longest = std::ranges::max_element(columns, {}, &CellCounts::bytes);
  const std::string& name = first[longest - columns.begin()];
  const bool is_name = std::ranges::count(name, ' ') < kMostWordsInName &&
                       name.size() <= kLongestColumnName && !name.ends_with('.') &&
                       !name.ends_with('!');
  // A survey has a whole question over its answers.
  const bool is_heading = is_name || name.ends_with('?');
  for (std::size_t c = 0; c < first.size(); ++c) {
    if (trim(first[c]).empty() || columns[c].repeats_first) continue;
    if (columns[c].filled > 0 && columns[c].numbers == columns[c].filled &&
        (is_heading || !is_spoilt_number(first[c])))
      return true;
    if ((is_heading && (may_name_text(first[c]) || id_name_rank(first[c]))) ||
        is_listed(bare_name(first[c]), " timestamp startdate responseid "))
      return true;
  }
  return is_name && !name.empty() && name.size() * 4 * longest->filled < longest->bytes;
}

/// Whether `row` has the name of the text.
bool names_the_text(const Row& row, const FieldRequest& request) {
  const auto is_here = [&](const std::string& field) {
    return !parse_number<std::size_t>(field) && find_name(row, field);
  };
  const auto is_usual = [](const std::string& cell) {
    return may_name_text(cell) && name_weight(cell) >= kTextNameWeight &&
           std::ranges::count(trim(cell), ' ') < 2 && !cell.ends_with('!');
  };
  return std::ranges::any_of(request.named.text, is_here) ||
         std::ranges::any_of(request.trained_on.text, is_here) ||
         std::ranges::any_of(row, is_usual) || find_export(row) != nullptr;
}

bool has_import_ids(const Row& row) { return is_survey_row(row, SurveyRow::kImportIds); }

std::optional<std::size_t> find_header(std::span<const Row> rows, std::size_t width,
                                       const FieldRequest& request) {
  if (request.header == false) return std::nullopt;
  const std::size_t first = count_titles(rows, width);
  // A survey's second row may repeat the names, which makes them look like values.
  const bool is_legacy_survey = is_survey_row(rows[first], SurveyRow::kNumberedNames) &&
                                first + 1 < rows.size() &&
                                is_survey_row(rows[first + 1], SurveyRow::kNames);
  if (is_legacy_survey || is_survey_row(rows[first], SurveyRow::kNames) ||
      (first + 2 < rows.size() && has_import_ids(rows[first + 2])))
    return first;
  // Notes such as "Exported on, 3 May" may come before the header too.
  constexpr std::size_t kMostNotes = 10;
  for (std::size_t at = first; at < std::min(rows.size(), first + kMostNotes); ++at) {
    const bool is_full = filled_cells(rows[at]) * 3 > width * 2;
    if ((is_full || at == first) && names_the_text(rows[at], request)) return at;
    if (is_full) break;
  }
  if (looks_like_header(rows[first], rows.subspan(first + 1))) return first;
  // What looks like a title may be a header that names only one column.
  for (std::size_t at = 0; at < first; ++at) {
    if (rows[at].size() == width && names_the_text(rows[at], request)) return at;
  }
  if (first == 1 && width == 2 && rows[0].front().empty() &&
      looks_like_header(rows[0], rows.subspan(1)))
    return 0;

  const auto is_name = [](const std::string& field) {
    return !field.empty() && !parse_number<std::size_t>(field);
  };
  if (request.header == true || is_name(request.named.id) ||
      std::ranges::any_of(request.named.text, is_name))
    return 0;
  return std::nullopt;
}

/// Takes the further header rows of a survey's export from the start of `rest`.
void add_survey_rows(std::span<const Row> rest, TableHead& head) {
  if (rest.empty()) return;
  if (has_import_ids(rest[0])) {
    ++head.rows;
    return;
  }
  const bool has_third = rest.size() > 1 && has_import_ids(rest[1]);
  if (!has_third && !is_survey_row(rest[0], SurveyRow::kQuestions)) return;
  head.rows += has_third ? 2 : 1;
  head.questions = rest[0];
  head.questions.resize(head.columns);
  for (std::size_t c = 0; c < head.columns; ++c) {
    // Where the names are only V1, V2 and so on, the second row has the real ones.
    if (trim(head.names[c]).empty() || head.names[c] == "V" + std::to_string(c + 1))
      head.names[c] = head.questions[c];
  }
}

}  // namespace

TableHead find_head(std::span<const Row> rows, std::size_t width, const FieldRequest& request) {
  const std::optional<std::size_t> header =
      rows.empty() ? std::nullopt : find_header(rows, width, request);
  if (!header) return {.names = {}, .columns = width};
  TableHead head{.names = rows[*header], .columns = rows[*header].size(), .rows = *header + 1};
  add_survey_rows(rows.subspan(head.rows), head);
  return head;
}

std::size_t usual_width(std::span<const Row> rows) {
  std::map<std::size_t, std::size_t> counts;
  for (const Row& row : rows) ++counts[row.size()];
  std::size_t width = 0;
  std::size_t most = 0;
  for (const auto& [size, count] : counts) {
    if (count < most) continue;
    width = size;
    most = count;
  }
  return width;
}

std::size_t count_titles(std::span<const Row> rows, std::size_t width) {
  const auto is_title = [&](const Row& row) { return width > 1 && filled_cells(row) == 1; };
  std::size_t titles = 0;
  while (titles < rows.size() && is_title(rows[titles])) ++titles;
  // If all rows are such, the other columns are empty.
  return titles == rows.size() ? 0 : titles;
}

}  // namespace ldatrain::corpus
