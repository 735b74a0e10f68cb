#pragma once

#include <span>
#include <string>
#include <string_view>
#include <vector>

/// Documents that are lists of strings, as Python, NumPy, R and JSON write them into a table's
/// cell. A reader hands over an array in a simpler form: each item ends in '\v', and there is no
/// '\n'.
namespace ldatrain::corpus {

/// Whether all of `text` is such a list, or several. Fills `items`; nested lists are flattened.
bool read_string_list(std::string_view text, std::vector<std::string>& items);

/// Whether `items` are words or short phrases, rather than sentences.
bool are_tokens(std::span<const std::string> items);

/// Whether `text` is a list of strings that are tokens. Fills `items`.
bool read_token_list(std::string_view text, std::vector<std::string>& items);

/// A text that read_token_list() reads as `items`, but for their white space.
std::string write_token_list(std::span<const std::string> items);

}  // namespace ldatrain::corpus
