#pragma once

#include <cstddef>
#include <optional>
#include <string>
#include <string_view>
#include <unordered_map>
#include <utility>
#include <vector>

#include "corpus/formats/fields/json_values.hpp"
#include "corpus/formats/fields/row_source.hpp"

namespace ldatrain::corpus {

/// Makes rows of JSON records. Each dotted path is a column, from the first record that has it.
///
/// In an array of strings, each ends in '\v', by which the tokenizer knows a list. The items of
/// other arrays are joined by line breaks. A field that is null or absent is empty, and "" is a
/// space.
class JsonFlattener {
 public:
  /// The paths that are `wanted` get a column however many others there are.
  explicit JsonFlattener(std::vector<std::string> wanted) : wanted_(std::move(wanted)) {}

  void flatten(const JsonRecord& record, Row& row);

  const Row& names() const { return names_; }
  /// Whether the column has had only single values, and is a field of the records.
  bool is_plain(std::size_t column) const { return plain_[column]; }

 private:
  void add(JsonValue value, int depth, bool in_list, Row& row);
  void add_member(std::string_view key, JsonValue value, int depth, bool in_list, Row& row);
  void add_items(JsonValue array, int depth, Row& row);
  void append(std::string_view text, bool is_plain, Row& row);
  std::optional<std::size_t> column_of_path(Row& row);

  std::vector<std::string> wanted_;
  Row names_;
  std::vector<bool> plain_;
  std::unordered_map<std::string, std::size_t> columns_;
  std::unordered_map<std::string, std::size_t> columns_in_lower_case_;
  std::string path_;  ///< Of the value in hand.
};

}  // namespace ldatrain::corpus
