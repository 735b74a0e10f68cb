#pragma once

#include <string>
#include <string_view>

namespace ldatrain::corpus {

/// The text that gumbo finds in a flat body of HTML, with a line break for each <br> and two
/// for each <hr>.
///
/// Its only elements may be br, hr, wbr, script, style and noembed. Building a deeper tree can take
/// gumbo quadratic time, and some badly nested tags make it abort. No numeric reference may have
/// more than seven digits, since gumbo lets the number overflow.
std::string parse_flat_html(std::string_view html);

/// Whether gumbo would take long over `html`, or much memory: it is huge, or a tag in it may have
/// hundreds of attributes, which gumbo compares in pairs.
bool is_too_much_for_gumbo(std::string_view html);

}  // namespace ldatrain::corpus
