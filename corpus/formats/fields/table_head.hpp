#pragma once

#include <cstddef>
#include <span>

#include "corpus/formats/fields/field_request.hpp"
#include "corpus/formats/fields/row_source.hpp"

namespace ldatrain::corpus {

/// The rows above the data of a table.
struct TableHead {
  Row names;           ///< Empty if there is no header.
  Row questions = {};  ///< The second header row of a survey's export.
  std::size_t columns = 0;
  std::size_t rows = 0;  ///< Titles and header rows.
};

/// `rows` are the first of a table that are not blank, and `width` is their usual size.
TableHead find_head(std::span<const Row> rows, std::size_t width, const FieldRequest& request);

/// The commonest size of `rows`.
std::size_t usual_width(std::span<const Row> rows);

/// How many rows at the top fill only one cell of a wider table, as Excel's "sep=," does.
std::size_t count_titles(std::span<const Row> rows, std::size_t width);

}  // namespace ldatrain::corpus
