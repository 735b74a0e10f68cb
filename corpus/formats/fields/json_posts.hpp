#pragma once

#include <span>
#include <vector>

#include "corpus/formats/fields/json_values.hpp"

/// What dumps of posts and tweets need beyond their layout.
namespace ldatrain::corpus {

/// Appends the record of `value`. Reddit nests the replies to a comment in it, and they follow.
void add_with_replies(JsonValue value, std::vector<JsonRecord>& records);

/// Gives tweets that are cut short, retweets and Mastodon's boosts their whole text, from their own
/// fields or from the `page` that they are on.
void complete_posts(std::span<JsonRecord> records, JsonValue page);

}  // namespace ldatrain::corpus
