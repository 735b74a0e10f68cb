#include "corpus/formats/fields/json_flattener.hpp"

#include <algorithm>

#include "corpus/base/strings.hpp"
#include "corpus/formats/fields/field_names.hpp"

namespace ldatrain::corpus {
namespace {

/// Objects that are keyed by word or by id have no end of paths. Half are kept for the top level.
constexpr std::size_t kMostJsonColumns = 1000;

}  // namespace

void JsonFlattener::flatten(const JsonRecord& record, Row& row) {
  row.resize(names_.size());
  for (std::string& cell : row) cell.clear();
  for (const auto& [key, value] : record.members) {
    path_ = key;
    add(value, 1, false, row);
  }
  if (record.group) {
    path_ = "group";
    append(*record.group, true, row);
  }
  if (record.key) {
    path_ = kKeyField;
    append(*record.key, false, row);
  }
}

void JsonFlattener::add(JsonValue value, int depth, bool in_list, Row& row) {
  simdjson::dom::object object;
  if (value.is_string()) {
    append(string_of(value), !in_list, row);
  } else if (value.is_null()) {
    if (depth == 1) column_of_path(row);
  } else if (value.is_array()) {
    add_items(value, depth, row);
  } else if (value.get(object) == simdjson::SUCCESS) {
    for (const auto member : object) add_member(member.key, member.value, depth, in_list, row);
  } else {
    append(as_text(value), !in_list, row);
  }
}

void JsonFlattener::add_member(std::string_view key, JsonValue value, int depth, bool in_list,
                               Row& row) {
  const std::size_t size = path_.size();
  if (depth >= kDeepestJsonField || size + key.size() > kLongestJsonKey) return;
  // MongoDB wraps ids and dates, as in {"$oid": "5f1"}.
  if (!key.starts_with('$') || !is_listed(key, " $oid $date $numberLong $numberInt "))
    (path_ += '.') += key;
  add(value, depth + 1, in_list, row);
  path_.resize(size);
}

void JsonFlattener::add_items(JsonValue array, int depth, Row& row) {
  if (depth >= kDeepestJsonField) return;
  const std::vector<JsonValue> items = items_of(array);
  if (items.empty() && depth == 1) append("", false, row);
  // Telegram's text is a list of strings, and of {"type", "text"} for links and bold words.
  const bool is_text = path_ == "text";
  const bool are_strings = std::ranges::all_of(items, [](JsonValue v) { return v.is_string(); });
  for (const JsonValue item : items) {
    const std::optional<JsonValue> piece = is_text ? value_at(item, "text") : std::nullopt;
    if (are_strings) {
      append(std::string(string_of(item)) + '\v', false, row);
    } else {
      add(piece.value_or(item), depth + 1, true, row);
    }
  }
}

void JsonFlattener::append(std::string_view text, bool is_plain, Row& row) {
  const std::optional<std::size_t> column = column_of_path(row);
  if (!column) return;
  if (!is_plain) plain_[*column] = false;
  std::string& cell = row[*column];
  if (!cell.empty() && cell.back() != '\v') cell += '\n';
  cell += text.empty() ? " " : text;
}

std::optional<std::size_t> JsonFlattener::column_of_path(Row& row) {
  if (const auto found = columns_.find(path_); found != columns_.end()) return found->second;
  const std::size_t most = kMostJsonColumns / (path_.find('.') == std::string::npos ? 1 : 2);
  if (columns_.size() >= most && std::ranges::count(wanted_, path_) == 0) return std::nullopt;
  // "Text" in one record is "text" in another, unless a record has both.
  const auto [other, is_new] =
      columns_in_lower_case_.try_emplace(ascii_lower(path_), names_.size());
  if (!is_new && row[other->second].empty()) return columns_[path_] = other->second;
  names_.push_back(path_);
  plain_.push_back(true);
  row.emplace_back();
  return columns_[path_] = names_.size() - 1;
}

}  // namespace ldatrain::corpus
