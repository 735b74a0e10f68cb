#pragma once

#include <simdjson.h>

#include <optional>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

/// Small helpers for parsed JSON.
namespace ldatrain::corpus {

using JsonValue = simdjson::dom::element;

/// Fields with longer names are ignored, as are those below this many levels.
inline constexpr std::size_t kLongestJsonKey = 300;
inline constexpr int kDeepestJsonField = 8;

/// The fields of one document, wherever the file keeps them.
struct JsonRecord {
  std::vector<std::pair<std::string, JsonValue>> members = {};
  std::optional<std::string> key = {};    ///< If it is the value of one.
  std::optional<std::string> group = {};  ///< The name of its list, if there are several.
};

/// These are empty for a value of another type. An array's own size() is not exact for long ones.
std::vector<JsonValue> items_of(JsonValue array);
std::vector<std::pair<std::string_view, JsonValue>> members_of(JsonValue object);
std::string_view string_of(JsonValue value);
std::optional<JsonValue> first_item(JsonValue array);

/// The value at a dotted path through objects. A key may have dots itself, and case is ignored.
std::optional<JsonValue> value_at(JsonValue value, std::string_view path);

/// A string as it is, and anything else as JSON.
std::string as_text(JsonValue value);

/// Whether `value` is an array of words, not of sentences.
bool is_token_list(JsonValue value);

/// `parent` and `key` with a dot between them, if neither is empty.
std::string join_path(std::string_view parent, std::string_view key);

/// Mends what other programs write but JSON forbids: half a surrogate pair, which text cut in the
/// middle of an emoji has, becomes U+FFFD, and Python's NaN and Infinity become null.
std::string mend_json(std::string_view json);

}  // namespace ldatrain::corpus
