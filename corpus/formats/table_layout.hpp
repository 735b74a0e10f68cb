#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "corpus/formats/fields/field_request.hpp"
#include "corpus/formats/source.hpp"
#include "corpus/formats/table_row.hpp"

namespace ldatrain::corpus {

/// The separator and the quote that give the most regular table, unless `source` sets them.
/// `sample` is the first whole lines of a file, and `usual_separator` is what its name suggests.
Dialect detect_dialect(std::string_view sample, const Source& source, char usual_separator);

/// What `source` says about the fields.
FieldRequest field_request(const Source& source);

/// Where a CSV or TSV file keeps what.
struct TableLayout {
  Dialect dialect;
  std::size_t columns = 0;
  std::size_t skipped_rows = 0;     ///< Rows that are not blank, above the data: titles, header.
  std::vector<std::string> header;  ///< Empty if there is none.
  std::vector<std::size_t> text_columns;
  std::optional<std::size_t> id_column;
};

/// Works out what `source` leaves open from `sample` alone. Version 0.1.0 read tables by it.
[[deprecated("use read_table(), and RecordReader::fields()")]] TableLayout detect_layout(
    std::string_view sample, const std::string& name, const Source& source, char usual_separator,
    bool sample_is_whole = true);

}  // namespace ldatrain::corpus
