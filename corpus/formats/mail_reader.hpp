#pragma once

#include <memory>
#include <string_view>

#include "corpus/formats/format.hpp"

namespace ldatrain::corpus {

/// Whether a file that starts with these bytes is an mbox.
bool is_mbox(std::string_view head);

/// The messages of an mbox, or the one of an .eml file, from OpenInput::mail. A document is the
/// subject and the body, without attachments.
std::unique_ptr<RecordReader> read_mail(OpenInput input, const Source& source);

}  // namespace ldatrain::corpus
