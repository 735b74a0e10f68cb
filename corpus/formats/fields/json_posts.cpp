#include "corpus/formats/fields/json_posts.hpp"

#include <algorithm>
#include <initializer_list>
#include <optional>
#include <string_view>
#include <unordered_map>

#include "corpus/formats/fields/json_frames.hpp"

namespace ldatrain::corpus {
namespace {

using TweetsById = std::unordered_map<std::string_view, JsonValue>;

std::optional<JsonValue> first_string(JsonValue object,
                                      std::initializer_list<std::string_view> paths) {
  for (const std::string_view path : paths) {
    const std::optional<JsonValue> value = value_at(object, path);
    if (value && value->is_string()) return value;
  }
  return std::nullopt;
}

std::string_view string_at(JsonValue object, std::string_view key) {
  const std::optional<JsonValue> value = value_at(object, key);
  return value ? string_of(*value) : std::string_view();
}

std::optional<JsonValue> text_of_tweet(JsonValue tweet) {
  return first_string(tweet, {"extended_tweet.full_text", "note_tweet.text", "full_text", "text"});
}

/// Version 2 of Twitter's API lists the retweeted tweets once for each page.
TweetsById included_tweets(JsonValue page) {
  TweetsById texts;
  const std::optional<JsonValue> tweets = value_at(page, "includes.tweets");
  if (!tweets) return texts;
  for (const JsonValue tweet : items_of(*tweets)) {
    if (const auto text = text_of_tweet(tweet)) texts.emplace(string_at(tweet, "id"), *text);
  }
  return texts;
}

std::optional<JsonValue> retweeted_text(JsonValue references, const TweetsById& included) {
  for (const JsonValue other : items_of(references)) {
    if (string_at(other, "type") != "retweeted") continue;
    const auto found = included.find(string_at(other, "id"));
    return found != included.end() ? found->second : text_of_tweet(other);
  }
  return std::nullopt;
}

std::optional<JsonValue> whole_text(const JsonRecord& record, const TweetsById& included) {
  std::optional<JsonValue> longer;
  for (const auto& [name, value] : record.members) {
    if (!value.is_object() && !value.is_array()) continue;
    std::optional<JsonValue> shared;
    if (name == "retweeted_status") shared = text_of_tweet(value);
    if (name == "referenced_tweets") shared = retweeted_text(value, included);
    if (name == "reblog") shared = first_string(value, {"content"});
    if (shared) return shared;
    if (name == "extended_tweet" || name == "note_tweet") longer = text_of_tweet(value);
  }
  return longer;
}

}  // namespace

void add_with_replies(JsonValue value, std::vector<JsonRecord>& records) {
  const bool is_comment = value["parent_id"].is_string();
  // A list of comments ends with a stub for those that are left out.
  if (is_comment && value["children"].is_array() && value["count"].is_number()) return;
  records.push_back(record_of(value));
  const auto replies = is_comment ? value_at(value, "replies.data.children") : std::nullopt;
  if (!replies) return;
  std::erase_if(records.back().members, [](const auto& field) { return field.first == "replies"; });
  for (const JsonValue reply : items_of(*replies)) {
    if (const auto data = value_at(reply, "data")) add_with_replies(*data, records);
  }
}

void complete_posts(std::span<JsonRecord> records, JsonValue page) {
  const TweetsById included = included_tweets(page);
  for (JsonRecord& record : records) {
    const std::optional<JsonValue> whole = whole_text(record, included);
    if (!whole) continue;
    for (const std::string_view name : {"text", "full_text", "content"}) {
      const auto own = std::ranges::find_if(record.members,
                                            [&](const auto& field) { return field.first == name; });
      if (own != record.members.end()) own->second = *whole;
    }
  }
}

}  // namespace ldatrain::corpus
