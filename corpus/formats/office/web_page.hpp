#pragma once

#include <string>
#include <string_view>

namespace ldatrain::corpus {

/// Whether `head` starts one HTML page. A file with a page on each line is not one.
bool is_web_page(std::string_view head);

/// A page as UTF-8, with its markup. Its encoding is that of a byte-order mark, or else `encoding`
/// if that is not empty, UTF-8 if that fits, the charset that the page declares, or a guess.
std::string decode_web_page(std::string bytes, const std::string& encoding);

}  // namespace ldatrain::corpus
