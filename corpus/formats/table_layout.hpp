#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "corpus/formats/source.hpp"
#include "corpus/formats/table_row.hpp"

namespace ldatrain::corpus {

/// Where a CSV or TSV file keeps what.
struct TableLayout {
  Dialect dialect;
  std::size_t columns = 0;
  std::size_t skipped_rows = 0;     ///< Rows that are not blank, above the data: titles, header.
  std::vector<std::string> header;  ///< Empty if there is none.
  std::vector<std::size_t> text_columns;
  std::optional<std::size_t> id_column;
};

/// Works out what `source` leaves open from `sample`, the first whole lines of the file `name`.
/// `usual_separator` is the one that the format's name suggests.
TableLayout detect_layout(std::string_view sample, const std::string& name, const Source& source,
                          char usual_separator, bool sample_is_whole = true);

}  // namespace ldatrain::corpus
