#pragma once

#include <string>

namespace ldatrain::corpus {

/// Rejoins the words that a hyphen breaks at the end of a line. A compound such as "well-known"
/// keeps its hyphen, if its form or the rest of `text` shows that it is one.
void rejoin_broken_words(std::string& text);

}  // namespace ldatrain::corpus
