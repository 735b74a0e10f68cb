#pragma once

#include <cstddef>
#include <optional>
#include <span>
#include <string>
#include <utility>
#include <vector>

#include "corpus/formats/fields/field_request.hpp"
#include "corpus/formats/fields/row_source.hpp"
#include "corpus/formats/fields/table_head.hpp"

namespace ldatrain::corpus {

/// How to make documents of the rows of a table.
struct TablePlan {
  TableHead head;
  std::vector<std::size_t> text;
  std::optional<std::size_t> id;
  /// The other columns, with their names. Of many, the most useful come first.
  std::vector<std::pair<std::size_t, std::string>> others;
  Fields fields;
  std::string description;  ///< For the log.
  std::vector<std::string> warnings;

  std::string error;         ///< If set, the table cannot be read.
  bool has_no_text = false;  ///< The error is no fault of the settings.
  bool needs_more_rows = false;
};

/// Plans from the first `rows` of a table, those of its `head` among them. If they `are_records`,
/// as in JSON, their columns are fields, which have no numbers.
TablePlan plan_table(TableHead head, std::span<const Row> rows, const FieldRequest& request,
                     bool are_records);

}  // namespace ldatrain::corpus
