#include "corpus/formats/fields/json_values.hpp"

#include <algorithm>
#include <array>

#include "corpus/base/strings.hpp"

namespace ldatrain::corpus {
namespace {

std::optional<JsonValue> member_named(JsonValue value, std::string_view key) {
  simdjson::dom::object object;
  JsonValue found;
  if (value.get(object) != simdjson::SUCCESS) return std::nullopt;
  if (object.at_key(key).get(found) == simdjson::SUCCESS ||
      object.at_key_case_insensitive(key).get(found) == simdjson::SUCCESS)
    return found;
  return std::nullopt;
}

/// Whether `text` starts with the escape of a surrogate whose second digit is one of `digits`.
bool starts_with_surrogate(std::string_view text, std::string_view digits) {
  return text.size() >= 6 && text.starts_with("\\u") && to_lower(text[2]) == 'd' &&
         digits.find(to_lower(text[3])) != std::string_view::npos;
}

}  // namespace

std::vector<JsonValue> items_of(JsonValue array) {
  std::vector<JsonValue> items;
  simdjson::dom::array list;
  if (array.get(list) != simdjson::SUCCESS) return items;
  items.reserve(list.size());
  for (const JsonValue item : list) items.push_back(item);
  return items;
}

std::vector<std::pair<std::string_view, JsonValue>> members_of(JsonValue object) {
  std::vector<std::pair<std::string_view, JsonValue>> members;
  simdjson::dom::object all;
  if (object.get(all) != simdjson::SUCCESS) return members;
  members.reserve(all.size());
  for (const auto member : all) members.emplace_back(member.key, member.value);
  return members;
}

std::string_view string_of(JsonValue value) {
  return value.is_string() ? value.get_string().value_unsafe() : std::string_view();
}

std::optional<JsonValue> first_item(JsonValue array) {
  JsonValue item;
  if (array.at(0).get(item) != simdjson::SUCCESS) return std::nullopt;
  return item;
}

std::optional<JsonValue> value_at(JsonValue value, std::string_view path) {
  while (true) {
    if (const auto whole = member_named(value, path)) return whole;
    const std::optional<JsonValue> inner = member_named(value, take_until(path, '.'));
    if (!inner || path.empty()) return std::nullopt;
    value = *inner;
  }
}

std::string as_text(JsonValue value) {
  return value.is_string() ? std::string(string_of(value)) : simdjson::minify(value);
}

bool is_token_list(JsonValue value) {
  constexpr std::size_t kMostMeanBytes = 20;
  constexpr std::size_t kMostSpaces = 3;
  const std::vector<JsonValue> items = items_of(value);
  std::size_t bytes = 0;
  for (const JsonValue item : items) {
    const std::string_view word = string_of(item);
    if (!item.is_string() || std::cmp_greater(std::ranges::count(word, ' '), kMostSpaces))
      return false;
    bytes += word.size();
  }
  return !items.empty() && bytes <= items.size() * kMostMeanBytes;
}

std::string join_path(std::string_view parent, std::string_view key) {
  std::string path(parent);
  if (!parent.empty() && !key.empty()) path += '.';
  return path += key;
}

std::string mend_json(std::string_view json) {
  constexpr auto kNotNumbers = std::to_array<std::string_view>({"NaN", "Infinity", "-Infinity"});
  std::string out;
  bool in_string = false;
  while (!json.empty()) {
    std::size_t size = 1;
    std::string_view replacement;
    if (json.front() == '"') {
      in_string = !in_string;
    } else if (!in_string && (is_digit(json.front()) ||
                              (json.size() > 1 && json[0] == '-' && is_digit(json[1])))) {
      const std::string_view number = json.substr(0, json.find_first_not_of("0123456789+-.eE"));
      const bool is_too_long = number.find_first_of(".eE") == std::string_view::npos &&
                               !parse_number<std::int64_t>(number) &&
                               !parse_number<std::uint64_t>(number);
      out += is_too_long ? '"' + std::string(number) + '"' : std::string(number);
      json.remove_prefix(number.size());
      continue;
    } else if (!in_string) {
      for (const std::string_view word : kNotNumbers) {
        if (!json.starts_with(word)) continue;
        size = word.size();
        replacement = "null";
      }
    } else if (starts_with_surrogate(json, "89ab") &&
               starts_with_surrogate(json.substr(6), "cdef")) {
      size = 12;
    } else if (starts_with_surrogate(json, "89abcdef")) {
      size = 6;
      replacement = "\\ufffd";
    } else if (json.front() == '\\') {
      size = std::min<std::size_t>(2, json.size());
    }
    out += replacement.empty() ? json.substr(0, size) : replacement;
    json.remove_prefix(size);
  }
  return out;
}

}  // namespace ldatrain::corpus
