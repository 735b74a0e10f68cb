#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "corpus/formats/fields/row_source.hpp"
#include "corpus/formats/format.hpp"
#include "corpus/formats/table_row.hpp"

/// What wide and long tables of counts share.
namespace ldatrain::corpus {

/// The first rows of a table, without titles and blank rows. If R left out the header's cell above
/// the row names, it is put in.
struct CountHead {
  Dialect dialect;
  std::vector<Row> rows;  ///< Empty if the text is no table.
};

CountHead head_of_counts(Sample sample, const Source& source);

/// What one column has in some rows.
struct ColumnProfile {
  std::size_t numbers = 0;
  std::size_t zeros = 0;
  std::size_t non_counts = 0;  ///< Numbers that are negative or have a fraction.
  std::size_t missing = 0;
  std::size_t names = 0;  ///< All other cells.
  std::size_t words = 0;  ///< In the names.
  std::size_t most_words = 0;
  std::size_t different = 0;
  bool increases = true;  ///< As row numbers do.

  bool is_numeric() const { return names <= numbers; }
};

/// Of the rows from `first_row` on. Those of another width than the first row are left out.
std::vector<ColumnProfile> profile_columns(const CountHead& head, std::size_t first_row);

std::optional<double> number_in_cell(std::string_view cell);

/// Whether a column's name, in any case and with any punctuation, is among the `words`.
bool is_called(std::string_view name, std::string_view words);

/// What pandas and R put above row numbers.
bool is_unnamed_column(std::string_view name);

/// Usual names of columns, for is_called().
inline constexpr std::string_view kDocumentColumns =
    "document documents doc docs docid documentid docname docno cell cellid barcode";
inline constexpr std::string_view kTermColumns =
    "term terms word words token tokens lemma stem ngram bigram feature features gene genes symbol "
    "termid wordid geneid genename genesymbol";

/// Whether a column of that name holds text, if it does not hold numbers.
bool is_text_column(std::string_view name, const Source& source);

/// The column that corpus.id_field names in `header`, if the key is set.
std::optional<std::size_t> named_id_column(const Row& header, const Source& source);

/// The rows of a file, each as wide as the first.
class CountRows {
 public:
  /// Refuses a file that is no table, or lacks the column that corpus.id_field names.
  CountRows(LineReader& lines, const Source& source);

  const CountHead& head() const { return head_; }

  /// Starts at the first row of head(). Null at the end.
  const Row* next();

  /// The count in a cell of the last row; 0 if it is missing.
  std::uint32_t count(std::string_view cell, std::string_view column) const;

  /// Throws an InputError at the last row.
  [[noreturn]] void fail(std::string_view problem) const;

 private:
  bool read_row();

  LineReader& lines_;
  CountHead head_;
  RowParser parser_;
  std::vector<std::uint64_t> head_lines_;
  std::size_t rows_ = 0;  ///< That next() has returned.
  std::uint64_t line_ = 1;
};

}  // namespace ldatrain::corpus
