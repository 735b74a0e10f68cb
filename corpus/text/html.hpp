#pragma once

#include <string>
#include <string_view>

namespace ldatrain::corpus {

/// Whether `text` has a doctype, a closed element, a <br>, <p> or <li>, or a tag of HTML with an
/// attribute. "a < b", "vector<int>" and "<name@host>" are none of these.
bool is_evidently_html(std::string_view text);

/// Leaves the text that a reader of `html` sees, with a blank line between paragraphs. It takes
/// linear time, and valid UTF-8 stays valid.
void html_to_text(std::string& html);

}  // namespace ldatrain::corpus
