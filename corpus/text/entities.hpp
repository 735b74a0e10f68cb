#pragma once

#include <string>

namespace ldatrain::corpus {

/// Replaces each of HTML's character references that ends in a semicolon, so "AT&T" stays.
/// Returns whether there was any.
bool decode_references(std::string& text);

}  // namespace ldatrain::corpus
