#pragma once

#include <memory>
#include <string_view>

#include "corpus/bytes/line_reader.hpp"
#include "corpus/formats/tagged/tagged_parser.hpp"

namespace ldatrain::corpus {

/// `sample` is the first whole lines of a file.
bool starts_as_bibtex(std::string_view sample);

/// Tags are in lower case, and values are still LaTeX. An entry's type and key come first, with
/// the tags "entrytype" and "entrykey". The parser keeps a reference to `lines`.
std::unique_ptr<TaggedParser> parse_bibtex(LineReader& lines);

}  // namespace ldatrain::corpus
