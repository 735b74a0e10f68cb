#pragma once

#include <string>

namespace ldatrain::corpus {

/// Decodes HTML's entities, and puts spaces for tags, comments, scripts, URLs and e-mail
/// addresses. It takes linear time, and valid UTF-8 stays valid.
void strip_markup(std::string& text);

}  // namespace ldatrain::corpus
