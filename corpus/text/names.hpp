#pragma once

#include <string_view>

namespace ldatrain::corpus {

/// The first name in `text` that has a sign in it, as C++, C#, COVID-19, TNF-α and
/// machine_learning do. Empty if there is none. docs/guides/words.md has the rules.
std::string_view find_signed_name(std::string_view text);

}  // namespace ldatrain::corpus
