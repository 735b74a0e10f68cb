#include "corpus/formats/counts/long_table.hpp"

#include <algorithm>
#include <optional>
#include <span>
#include <string>
#include <unordered_map>
#include <vector>

#include "corpus/base/log.hpp"
#include "corpus/base/strings.hpp"

namespace ldatrain::corpus {
namespace {

struct LongLayout {
  bool has_header = false;
  Row names;  ///< Of the columns; their numbers if there is no header.
  std::vector<ColumnProfile> profiles;
  std::size_t rows = 0;               ///< That were profiled.
  std::vector<std::size_t> document;  ///< Together they name it, as a book and a chapter do.
  std::size_t term = 0;
  std::optional<std::size_t> count;  ///< Unset: each row is one token.
  std::vector<std::size_t> others;
  bool term_is_named = false;
  bool count_is_named = false;
};

/// Removes from `columns`, and returns, the first that is called by one of the `words`, best first.
std::optional<std::size_t> take_called(std::vector<std::size_t>& columns, const Row& names,
                                       std::string_view words) {
  while (!words.empty()) {
    const std::string_view word = take_field(words);
    const auto found =
        std::ranges::find_if(columns, [&](std::size_t c) { return is_called(names[c], word); });
    if (found == columns.end()) continue;
    const std::size_t column = *found;
    columns.erase(found);
    return column;
  }
  return std::nullopt;
}

std::size_t take_last(std::vector<std::size_t>& columns) {
  const std::size_t column = columns.back();
  columns.pop_back();
  return column;
}

/// What has no usual name is taken from the order: document, word, count.
std::optional<LongLayout> long_layout(const CountHead& head, const Source& source) {
  constexpr std::size_t kMostColumns = 20;
  const Row& first = head.rows.front();
  if (first.size() > kMostColumns) return std::nullopt;
  LongLayout layout;
  layout.has_header = source.header.value_or(std::ranges::none_of(
      first, [](const std::string& cell) { return number_in_cell(cell).has_value(); }));
  layout.names = layout.has_header ? first : numbers_from(1, first.size());
  layout.profiles = profile_columns(head, layout.has_header ? 1 : 0);
  const ColumnProfile& any = layout.profiles.front();
  layout.rows = any.numbers + any.missing + any.names;

  std::optional<std::size_t> document = named_id_column(layout.names, source);
  std::vector<std::size_t> left;
  for (std::size_t column = 0; column < first.size(); ++column) {
    const ColumnProfile& profile = layout.profiles[column];
    const std::string& name = layout.names[column];
    const bool is_spare = column == 0 && first.size() > 3 && profile.different == layout.rows &&
                          profile.is_numeric() && is_called(name, "x index id 1");
    const bool numbers_rows = is_unnamed_column(name) && (first.size() > 3 || profile.increases);
    if (column != document && !is_spare && !numbers_rows) left.push_back(column);
  }
  std::optional<std::size_t> term = take_called(left, layout.names, kTermColumns);
  layout.count = take_called(left, layout.names,
                             "n count counts freq frequency wordcount termcount termfrequency cnt "
                             "occurrences umi umis value tf tfidf weight");
  layout.term_is_named = term.has_value();
  layout.count_is_named = layout.count.has_value();
  std::erase_if(left,
                [&](std::size_t c) { return is_called(layout.names[c], "tf idf tfidf total"); });
  if (!document) document = take_called(left, layout.names, kDocumentColumns);

  const std::size_t unnamed = (document ? 0 : 1) + (term ? 0 : 1);
  if (left.size() < unnamed) return std::nullopt;
  if (!layout.count && left.size() == unnamed + 1 && layout.profiles[left.back()].is_numeric())
    layout.count = take_last(left);
  layout.term = term ? *term : take_last(left);
  if (!document && left.size() > 1) document = take_called(left, layout.names, "id");
  layout.document = document ? std::vector{*document} : left;
  if (document) layout.others = left;
  return layout;
}

std::string document_name(const LongLayout& layout, const Row& row) {
  std::string name;
  for (const std::size_t column : layout.document) {
    if (!name.empty()) name += '_';
    name += trim(row[column]);
  }
  return name;
}

/// The other columns that have one value for each document in `head`.
std::vector<std::size_t> label_columns(const LongLayout& layout, const CountHead& head) {
  std::vector<std::size_t> labels = layout.others;
  std::unordered_map<std::string, const Row*> first_rows;
  for (const Row& row : std::span(head.rows).subspan(layout.has_header ? 1 : 0)) {
    if (row.size() != layout.names.size()) continue;
    const Row& first = *first_rows.try_emplace(document_name(layout, row), &row).first->second;
    std::erase_if(labels, [&](std::size_t column) { return row[column] != first[column]; });
  }
  return labels;
}

}  // namespace

bool is_long_table(const CountHead& head, const Source& source) {
  const std::optional<LongLayout> found = long_layout(head, source);
  if (!found || found->rows * 2 < head.rows.size()) return false;
  const LongLayout& layout = *found;
  const auto repeats = [&](std::size_t column) {
    return layout.profiles[column].different * 10 <= layout.rows * 9;
  };
  for (std::size_t column = 0; column < layout.names.size(); ++column) {
    const ColumnProfile& profile = layout.profiles[column];
    if (profile.is_numeric() && profile.most_words <= 2) continue;
    // A title may name a document, but then it is on the rows of all its words.
    const std::size_t most_words = column != layout.term && repeats(column) ? 20 : 3;
    const bool is_id = column == layout.document.front() && profile.most_words <= 1;
    if (column == layout.count || profile.words > most_words * profile.names ||
        (!is_id && is_text_column(layout.names[column], source)))
      return false;
  }
  if (layout.term_is_named && layout.count_is_named) {
    // A wide table may have the words "term" and "n".
    return !layout.profiles[layout.term].is_numeric() ||
           layout.document.size() + layout.others.size() == 1;
  }
  const ColumnProfile& term = layout.profiles[layout.term];
  if (term.is_numeric() || term.words * 2 > term.names * 3 || !repeats(layout.document.front()))
    return false;
  if (layout.term_is_named) return layout.document.size() == 1 && layout.others.empty();
  return layout.count && (layout.count_is_named || !layout.has_header) && repeats(layout.term) &&
         layout.document.size() == 1 && layout.others.empty();
}

void read_long_counts(LineReader& lines, const Source& source, NamedCounts& counts) {
  CountRows rows(lines, source);
  const std::optional<LongLayout> found = long_layout(rows.head(), source);
  if (!found) {
    rows.fail("expected the columns of a long table; call them 'document', 'term' and 'n'");
  }
  const LongLayout& layout = *found;
  if (counts.documents() == 0 && counts.keeps_documents()) {
    logger().info("{}: a long table of counts, with documents in column {}, words in {} and {}",
                  lines.name(), in_quotes(document_name(layout, layout.names)),
                  in_quotes(layout.names[layout.term]),
                  layout.count ? "counts in " + in_quotes(layout.names[*layout.count])
                               : "a row for each token");
  }
  if (layout.has_header) rows.next();

  const std::vector<std::size_t> labels = label_columns(layout, rows.head());
  while (const Row* const row = rows.next()) {
    const std::string name = document_name(layout, *row);
    const std::string_view term = trim((*row)[layout.term]);
    if (name.empty() || term.empty()) {
      rows.fail(fmt::format("the {} is missing; name it, or remove the row",
                            name.empty() ? "document" : "word"));
    }
    const std::uint64_t known = counts.documents();
    const std::uint64_t document = counts.document(name);
    counts.add(document, counts.word(term),
               layout.count ? rows.count((*row)[*layout.count], layout.names[*layout.count]) : 1);
    if (document < known) continue;
    for (const std::size_t column : labels)
      counts.label(document, layout.names[column], (*row)[column]);
  }
  counts.end_file(lines);
}

}  // namespace ldatrain::corpus
