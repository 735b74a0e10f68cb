#pragma once

#include <string>

namespace ldatrain::corpus {

// Each of these takes linear time, and valid UTF-8 stays valid. Stored models depend on exactly
// what they do.

/// Puts spaces for comments, scripts, styles, and whatever looks like a tag, without parsing.
void blank_tags(std::string& text);

/// Puts spaces for URLs and e-mail addresses.
void blank_addresses(std::string& text);

/// What WordRules::strip does under the first rules: it decodes the commonest of HTML's entities,
/// and then does both of the above.
void strip_markup(std::string& text);

}  // namespace ldatrain::corpus
