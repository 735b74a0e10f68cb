#include "corpus/formats/fields/json_frames.hpp"

#include <algorithm>
#include <unordered_map>
#include <unordered_set>

#include "corpus/base/strings.hpp"
#include "corpus/formats/fields/field_names.hpp"

namespace ldatrain::corpus {
namespace {

using Members = std::vector<std::pair<std::string_view, JsonValue>>;

/// Keys with no digit are taken for ids if they are at least this many.
constexpr std::size_t kManyKeys = 30;

template <class Test>
bool all_values(const Members& members, const Test& test) {
  return std::ranges::all_of(members, test, &Members::value_type::second);
}

bool are_numbered(const Members& members) {
  const auto has_digit = [](std::string_view key) { return std::ranges::any_of(key, is_digit); };
  return !members.empty() && std::ranges::all_of(members, has_digit, &Members::value_type::first);
}

bool has_text_key(const Members& members) {
  return std::ranges::any_of(members, may_name_text, &Members::value_type::first);
}

/// The proportion of the keys of the larger object that the other has too.
double shared_keys(JsonValue a, JsonValue b) {
  std::unordered_set<std::string_view> keys;
  for (const auto& member : members_of(a)) keys.insert(member.first);
  const Members others = members_of(b);
  const auto shared = std::ranges::count_if(
      others, [&](const auto& member) { return keys.contains(member.first); });
  return static_cast<double>(shared) /
         static_cast<double>(std::max({keys.size(), others.size(), std::size_t{1}}));
}

bool is_split(JsonValue object, std::size_t members) {
  const auto is_array = [&](std::string_view key) {
    const std::optional<JsonValue> value = value_at(object, key);
    return value && value->is_array();
  };
  if (members > 4 || !is_array("data") || !(is_array("columns") || is_array("index"))) return false;
  const std::optional<JsonValue> first = first_item(value_at(object, "data").value_or(object));
  return !first || !first->is_object();
}

JsonFrame frame_of_objects(const Members& outer) {
  const Members inner = members_of(outer.front().second);
  const bool are_alike =
      outer.size() > 1 && shared_keys(outer.front().second, outer[1].second) >= 0.5;
  if (are_numbered(outer) && !are_numbered(inner)) return JsonFrame::kKeyed;
  if (outer.size() == 1) return are_numbered(inner) ? JsonFrame::kColumns : JsonFrame::kNone;
  if (are_numbered(inner) && !are_numbered(outer) && are_alike) return JsonFrame::kColumns;
  if (!are_alike) return outer.size() >= kManyKeys ? JsonFrame::kKeyed : JsonFrame::kNone;
  if (has_text_key(inner) != has_text_key(outer))
    return has_text_key(inner) ? JsonFrame::kKeyed : JsonFrame::kColumns;
  return inner.size() > outer.size() ? JsonFrame::kColumns : JsonFrame::kKeyed;
}

JsonFrame frame_of_arrays(const Members& lists) {
  if (lists.size() < 2) return JsonFrame::kNone;
  const std::optional<JsonValue> first = first_item(lists.front().second);
  const auto starts_alike = [&](JsonValue list) {
    const std::optional<JsonValue> item = first_item(list);
    if (!item || !first) return !item;
    return item->is_object() ? shared_keys(*item, *first) > 0.6
                             : item->is_string() && first->is_string() && !is_token_list(list);
  };
  // Only some are compared, to keep the time linear.
  const Members some(lists.begin(),
                     lists.begin() + std::min<std::ptrdiff_t>(std::ssize(lists), 20));
  const bool are_groups = first && all_values(some, starts_alike);
  const std::size_t size = items_of(lists.front().second).size();
  const bool are_even =
      all_values(lists, [&](JsonValue list) { return items_of(list).size() == size; });
  const bool has_objects = first && first->is_object();
  if (are_even && !has_objects && (!are_groups || has_text_key(lists))) return JsonFrame::kLists;
  if (are_groups) return JsonFrame::kGroups;
  return are_numbered(lists) && is_token_list(lists.front().second) ? JsonFrame::kKeyed
                                                                    : JsonFrame::kNone;
}

void add_member(JsonRecord& record, std::string_view name, JsonValue value) {
  if (name.size() <= kLongestJsonKey) record.members.emplace_back(name, value);
}

std::vector<JsonRecord> split_records(JsonValue object) {
  const auto list = [&](std::string_view key) {
    return items_of(value_at(object, key).value_or(object));
  };
  std::vector<std::string> names;
  for (const JsonValue name : list("columns")) names.push_back(as_text(name));
  const std::vector<JsonValue> index = list("index");
  std::vector<JsonRecord> records;
  for (const JsonValue row : list("data")) {
    JsonRecord record = names.empty() ? record_of(row) : JsonRecord();
    const std::vector<JsonValue> cells = items_of(row);
    for (std::size_t c = 0; c < std::min(cells.size(), names.size()); ++c)
      add_member(record, names[c], cells[c]);
    if (records.size() < index.size()) record.key = as_text(index[records.size()]);
    records.push_back(std::move(record));
  }
  return records;
}

std::vector<JsonRecord> column_records(JsonValue object) {
  std::vector<JsonRecord> records;
  std::unordered_map<std::string_view, std::size_t> rows;
  for (const auto& [name, column] : members_of(object)) {
    for (const auto& [key, cell] : members_of(column)) {
      const auto [row, is_new] = rows.try_emplace(key, records.size());
      if (is_new) records.push_back({.key = std::string(key)});
      add_member(records[row->second], name, cell);
    }
  }
  return records;
}

std::vector<JsonRecord> list_records(JsonValue object) {
  std::vector<JsonRecord> records;
  for (const auto& [name, list] : members_of(object)) {
    const std::vector<JsonValue> cells = items_of(list);
    records.resize(std::max(records.size(), cells.size()));
    for (std::size_t row = 0; row < cells.size(); ++row) add_member(records[row], name, cells[row]);
  }
  return records;
}

}  // namespace

JsonFrame frame_of(JsonValue value) {
  const Members members = members_of(value);
  if (members.empty()) return JsonFrame::kNone;
  if (is_split(value, members.size())) return JsonFrame::kSplit;
  if (all_values(members, [](JsonValue v) { return v.is_object(); }))
    return frame_of_objects(members);
  if (all_values(members, [](JsonValue v) { return v.is_array(); }))
    return frame_of_arrays(members);
  const bool are_texts =
      all_values(members, [](JsonValue v) { return v.is_string() || v.is_null(); });
  const bool are_ids = members.size() >= kManyKeys ? !has_text_key(members) : are_numbered(members);
  return are_texts && are_ids ? JsonFrame::kKeyed : JsonFrame::kNone;
}

std::vector<JsonRecord> frame_records(JsonValue object, JsonFrame frame) {
  if (frame == JsonFrame::kSplit) return split_records(object);
  if (frame == JsonFrame::kColumns) return column_records(object);
  if (frame == JsonFrame::kLists) return list_records(object);
  std::vector<JsonRecord> records;
  for (const auto& [key, value] : members_of(object)) {
    if (frame == JsonFrame::kKeyed) {
      records.emplace_back(record_of(value)).key = key;
      continue;
    }
    for (const JsonValue item : items_of(value))
      records.emplace_back(record_of(item)).group = key.substr(0, kLongestJsonKey);
  }
  return records;
}

JsonRecord record_of(JsonValue value) {
  JsonRecord record;
  if (value.is_string() || is_token_list(value)) {
    add_member(record, "text", value);
    return record;
  }
  for (const auto& [name, member] : members_of(value)) add_member(record, name, member);
  for (const JsonValue item : items_of(value))
    add_member(record, std::to_string(record.members.size() + 1), item);
  return record;
}

}  // namespace ldatrain::corpus
