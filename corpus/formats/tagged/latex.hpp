#pragma once

#include <string>
#include <string_view>

namespace ldatrain::corpus {

/// What LaTeX would print for `latex`, as plain UTF-8 with single spaces. Accents and symbols
/// become characters. Other commands are dropped, and their arguments stay unless they are
/// references or addresses.
std::string latex_to_text(std::string_view latex);

}  // namespace ldatrain::corpus
