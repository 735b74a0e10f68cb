#pragma once

#include <memory>
#include <string_view>

#include "corpus/bytes/line_reader.hpp"
#include "corpus/formats/tagged/tagged_parser.hpp"

/// The formats in which each field starts a line with its tag. A parser keeps a reference to
/// `lines`. A `sample` is the first whole lines of a file.
namespace ldatrain::corpus {

/// RIS: lines such as "TI  - A title", from TY to ER.
bool starts_as_ris(std::string_view sample);
std::unique_ptr<TaggedParser> parse_ris(LineReader& lines);

/// Web of Science's plain text: lines such as "TI A title", from PT to ER.
bool starts_as_wos(std::string_view sample);
std::unique_ptr<TaggedParser> parse_wos(LineReader& lines);

/// PubMed's MEDLINE format: lines such as "TI  - A title", from one PMID to the next.
bool starts_as_medline(std::string_view sample);
std::unique_ptr<TaggedParser> parse_medline(LineReader& lines);

}  // namespace ldatrain::corpus
