#pragma once

#include <string>

namespace ldatrain::corpus {

/// Makes text that was taken out of a document fit for a LineReader: valid UTF-8, with line feeds
/// for carriage returns and spaces for control codes.
void make_plain(std::string& text);

}  // namespace ldatrain::corpus
