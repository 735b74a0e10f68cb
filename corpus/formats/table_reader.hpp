#pragma once

#include <memory>

#include "corpus/bytes/line_reader.hpp"
#include "corpus/formats/record_reader.hpp"
#include "corpus/formats/source.hpp"

namespace ldatrain::corpus {

/// Reads a CSV or TSV file, one document a row. Rows with nothing in any field are skipped.
std::unique_ptr<RecordReader> read_table(LineReader lines, const Source& source,
                                         char usual_separator);

}  // namespace ldatrain::corpus
