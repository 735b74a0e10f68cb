#include "corpus/formats/counts/wide_table.hpp"

#include <algorithm>
#include <optional>
#include <span>
#include <string>
#include <unordered_set>
#include <vector>

#include "corpus/base/log.hpp"
#include "corpus/base/missing.hpp"
#include "corpus/base/strings.hpp"

namespace ldatrain::corpus {
namespace {

struct WideLayout {
  bool has_header = false;
  Row names;  ///< Of the columns; their numbers if there is no header.
  std::vector<ColumnProfile> profiles;
  std::size_t rows = 0;  ///< That were profiled.
  std::optional<std::size_t> row_names;
  std::vector<std::size_t> labels;  ///< The columns without numbers.
  std::vector<std::size_t> counts;
  std::optional<std::size_t> totals;  ///< The column that has each row's sum.
  bool rows_are_words = false;
};

bool is_row_name_column(std::string_view name) {
  return is_unnamed_column(name) || is_called(name, kDocumentColumns) ||
         is_called(name, kTermColumns) || is_called(name, "id x index name file filename sample");
}

/// Whether the cells count up from `first`.
bool counts_up(std::span<const std::string> cells, std::size_t first) {
  return cells.size() >= 2 && std::ranges::all_of(cells, [&](const std::string& cell) {
           return cell == std::to_string(first++);
         });
}

bool is_wide_header(const Row& row) {
  const auto is_name = [](const std::string& cell) {
    return !number_in_cell(cell) && !is_missing(cell);
  };
  return is_row_name_column(row.front()) || std::any_of(row.begin() + 1, row.end(), is_name) ||
         counts_up(row, 0);
}

/// A word may be called "id" or "document" too, but its counts repeat and go up and down.
bool has_row_numbers(const WideLayout& layout, std::size_t column) {
  const std::string& name = layout.names[column];
  const ColumnProfile& profile = layout.profiles[column];
  if (is_unnamed_column(name)) return true;
  const bool has_many_rows = layout.rows >= 10;
  if (!layout.counts.empty() || !layout.labels.empty())
    return has_many_rows && profile.different == layout.rows && is_called(name, "id docid");
  if (is_row_name_column(name))
    return profile.increases || (has_many_rows && profile.different == layout.rows);
  return column == 0 && has_many_rows && profile.increases;
}

/// Columns that are named as cells or files are documents.
bool has_words_in_rows(const WideLayout& layout, const CountHead& head) {
  if (!layout.row_names || !layout.has_header || layout.counts.empty()) return false;
  const std::string& corner = layout.names[*layout.row_names];
  if (!is_unnamed_column(corner) && is_called(corner, kDocumentColumns)) return false;
  const auto is_document = [&](std::size_t column) {
    constexpr std::size_t kShortestBarcode = 12;
    std::size_t bases = 0;
    for (const char c : layout.names[column]) {
      bases = std::string_view("ACGT").find(c) == std::string_view::npos ? 0 : bases + 1;
      if (bases == kShortestBarcode) return true;
    }
    return layout.names[column].ends_with(".txt");
  };
  if (is_called(corner, kTermColumns) || std::ranges::all_of(layout.counts, is_document))
    return true;
  // R numbers the documents of a term-document matrix from 1.
  const auto is_word = [&](const Row& row) { return !std::ranges::any_of(row.front(), is_digit); };
  return corner.empty() && counts_up(std::span(layout.names).subspan(1), 1) &&
         std::ranges::all_of(head.rows, is_word);
}

bool is_called_total(std::string_view name) { return is_called(name, "total sum grandtotal"); }

/// "total" may be a word too, but then it does not have the sum of the other columns.
bool holds_totals(const WideLayout& layout, const CountHead& head, std::size_t column) {
  if (!is_called_total(layout.names[column])) return false;
  return std::all_of(head.rows.begin() + 1, head.rows.end(), [&](const Row& row) {
    if (row.size() != layout.names.size()) return true;
    double sum = 0;
    for (const std::size_t other : layout.counts) sum += number_in_cell(row[other]).value_or(0);
    return sum == 2 * number_in_cell(row[column]).value_or(0);
  });
}

WideLayout wide_layout(const CountHead& head, const Source& source) {
  WideLayout layout;
  const Row& first = head.rows.front();
  layout.has_header = source.header.value_or(is_wide_header(first));
  layout.names = layout.has_header ? first : numbers_from(1, first.size());
  layout.profiles = profile_columns(head, layout.has_header ? 1 : 0);
  const ColumnProfile& any = layout.profiles.front();
  layout.rows = any.numbers + any.missing + any.names;

  const std::optional<std::size_t> named = named_id_column(layout.names, source);
  int best = 0;
  for (std::size_t column = 0; column < first.size(); ++column) {
    const ColumnProfile& profile = layout.profiles[column];
    const std::string& name = layout.names[column];
    int fitness = 0;  // as the row names
    if (!profile.is_numeric()) {
      layout.labels.push_back(column);
      const bool is_placed = layout.counts.empty() || is_row_name_column(name);
      if (is_placed && (profile.different * 10 >= layout.rows * 9 || is_called(name, kTermColumns)))
        fitness = is_row_name_column(name) ? 4 : 2;
    } else if (column == named || has_row_numbers(layout, column)) {
      if (profile.numbers > 0) fitness = is_unnamed_column(name) ? 1 : 3;
    } else {
      layout.counts.push_back(column);
    }
    if (fitness > best) layout.row_names = column;
    best = std::max(best, fitness);
  }
  if (named) layout.row_names = named;
  if (layout.counts.size() > 2 && layout.rows > 1 &&
      holds_totals(layout, head, layout.counts.back())) {
    layout.totals = layout.counts.back();
    layout.counts.pop_back();
  }
  layout.rows_are_words = has_words_in_rows(layout, head);
  return layout;
}

/// The more a table looks like counts, the longer its labels may be without being its text.
bool is_mere_label(const WideLayout& layout, std::size_t column, const ColumnProfile& counts,
                   const Source& source) {
  const ColumnProfile& label = layout.profiles[column];
  const std::string& name = layout.names[column];
  if (is_text_column(name, source) || label.missing > label.names) return false;
  const std::size_t width = layout.counts.size();
  const bool names_rows = column == layout.row_names && is_row_name_column(name);
  if (label.most_words <= 2) return names_rows || width >= 20 || label.words * 2 < label.names * 3;
  if (counts.non_counts > 0) return false;
  const bool is_title = label.words <= 8 * label.names;
  const bool is_surely_counts = width >= 100 && counts.zeros * 2 >= counts.numbers;
  if (is_surely_counts) return names_rows || is_title;
  return names_rows && width >= 10 && (is_title || is_unnamed_column(name));
}

/// Tables of measurements have few columns and few zeros.
bool is_sparse_enough(const WideLayout& layout, const ColumnProfile& counts) {
  const std::size_t width = layout.counts.size();
  const std::size_t percent = 100 * (counts.zeros + counts.missing) / (width * layout.rows);
  if (!layout.has_header) return percent >= 30;
  const std::string corner = layout.row_names ? layout.names[*layout.row_names] : "";
  if (is_called(corner, kDocumentColumns) || is_called(corner, kTermColumns)) return true;
  return width >= 50 || percent >= (width >= 10 ? 5U : 30U);
}

/// The sample of a table with a large vocabulary ends after its header.
bool is_header_of_words(const CountHead& head) {
  const Row& row = head.rows.front();
  const std::unordered_set<std::string_view> different(row.begin(), row.end());
  return head.dialect.separator != ' ' && row.size() >= 1000 &&
         different.size() * 10 >= row.size() * 9;
}

void log_layout(const WideLayout& layout, const std::string& file, bool is_first_file) {
  if (is_first_file) {
    logger().info(
        "{}: a wide table of counts, with a row for each {} and {} columns of {}, from {}", file,
        layout.rows_are_words ? "word" : "document", layout.counts.size(),
        layout.rows_are_words ? "documents" : "words",
        in_quotes(layout.names[layout.counts.front()]));
  }
  if (layout.totals) {
    logger().warn("{}: column {} has the sums of the others, and is left out", file,
                  in_quotes(layout.names[*layout.totals]));
  }
}

/// Takes a table's rows into the counts, one at a time.
class WideRows {
 public:
  WideRows(const WideLayout& layout, NamedCounts& counts)
      : layout_(layout), counts_(counts), cells_(layout.counts.size()), sums_(cells_.size()) {
    for (const std::size_t column : layout.counts) {
      const std::string& name = layout.names[column];
      of_column_.push_back(layout.rows_are_words ? counts.new_document(name) : counts.word(name));
    }
  }

  /// The next two calls are about the row that was read last.
  void read(const Row& row, const CountRows& rows) {
    for (std::size_t i = 0; i < cells_.size(); ++i)
      cells_[i] = rows.count(row[layout_.counts[i]], layout_.names[layout_.counts[i]]);
  }

  bool is_total(std::string_view name) const {
    return added_ > 1 && std::ranges::equal(cells_, sums_) && is_called_total(name);
  }

  void add(std::string_view name, const Row& row) {
    const bool turned = layout_.rows_are_words;
    const std::uint64_t of_row = turned ? counts_.word(name) : counts_.new_document(name);
    for (std::size_t i = 0; i < cells_.size(); ++i) {
      sums_[i] += cells_[i];
      counts_.add(turned ? of_column_[i] : of_row,
                  static_cast<WordId>(turned ? of_row : of_column_[i]), cells_[i]);
    }
    for (const std::size_t column : layout_.labels) {
      if (turned || column == layout_.row_names) continue;
      const std::string& label = layout_.names[column];
      counts_.label(of_row, is_unnamed_column(label) ? "name" : label, row[column]);
    }
    ++added_;
  }

 private:
  const WideLayout& layout_;
  NamedCounts& counts_;
  std::vector<std::uint64_t> of_column_;  ///< The number of each column's word or document.
  std::vector<std::uint32_t> cells_;
  std::vector<std::uint64_t> sums_;
  std::size_t added_ = 0;
};

}  // namespace

bool is_wide_table(const CountHead& head, bool is_whole_file, const Source& source) {
  if (head.rows.size() == 1) return !is_whole_file && is_header_of_words(head);
  const WideLayout layout = wide_layout(head, source);
  const std::size_t width = layout.counts.size();
  if (width < (layout.rows_are_words ? 2U : 3U) || layout.labels.size() > 1 + (width / 10) ||
      layout.rows * 2 < head.rows.size())
    return false;
  // Those may be documents of word numbers.
  if (head.dialect.separator == ' ' && !layout.has_header) return false;
  ColumnProfile counts;
  bool has_blank_column = false;
  for (const std::size_t column : layout.counts) {
    const ColumnProfile& profile = layout.profiles[column];
    if (profile.most_words > 2) return false;
    counts.numbers += profile.numbers;
    counts.zeros += profile.zeros;
    counts.non_counts += profile.non_counts;
    counts.missing += profile.missing;
    counts.names += profile.names;
    has_blank_column = has_blank_column || profile.numbers == 0;
  }
  // Where zeros are written out, a blank column may be a question that few people answered.
  if (counts.names * 20 >= counts.numbers || (has_blank_column && counts.zeros > 0)) return false;
  return is_sparse_enough(layout, counts) &&
         std::ranges::all_of(layout.labels, [&](std::size_t column) {
           return is_mere_label(layout, column, counts, source);
         });
}

void read_wide_counts(LineReader& lines, const Source& source, NamedCounts& counts) {
  CountRows rows(lines, source);
  const WideLayout layout = wide_layout(rows.head(), source);
  if (layout.counts.empty()) rows.fail("no column has counts; check corpus.format");
  if (counts.keeps_documents()) log_layout(layout, lines.name(), counts.documents() == 0);
  if (layout.has_header) rows.next();

  WideRows table(layout, counts);
  while (const Row* const row = rows.next()) {
    const std::string_view name = layout.row_names ? trim((*row)[*layout.row_names]) : "";
    if (layout.rows_are_words && name.empty())
      rows.fail("the word is missing; name it, or remove the row");
    table.read(*row, rows);
    if (!table.is_total(name)) {
      table.add(name, *row);
    } else if (counts.keeps_documents()) {
      logger().warn("{}: row {} has the sums of those above it, and is left out", lines.name(),
                    in_quotes(name));
    }
  }
  counts.end_file(lines);
}

}  // namespace ldatrain::corpus
