#pragma once

#include <filesystem>
#include <memory>
#include <string>

#include "corpus/formats/format.hpp"

/// Files whose text has to be taken out before it can be read.
namespace ldatrain::corpus {

/// Opens any file as lines: the text of a PDF or of a word processor's document, a sheet of a
/// workbook as CSV, a web page in UTF-8, or else the file's own lines. `format` is the expected
/// one; the content corrects it if the file is one of those kinds.
OpenInput open_contents(const std::filesystem::path& path, Format format, std::string id,
                        const Source& source);

/// The rows of the sheet that open_contents() chose, read as those of a CSV file are.
std::unique_ptr<RecordReader> read_sheet(OpenInput input, const Source& source);

}  // namespace ldatrain::corpus
