#pragma once

#include <memory>

#include "corpus/formats/format.hpp"

namespace ldatrain::corpus {

/// Reads a CSV or TSV file, one document a row. Rows with nothing in any field are skipped.
std::unique_ptr<RecordReader> read_table(LineReader lines, const Source& source,
                                         char usual_separator);

bool matches_csv(Sample sample);
std::unique_ptr<RecordReader> read_csv(OpenInput input, const Source& source);

bool matches_tsv(Sample sample);
std::unique_ptr<RecordReader> read_tsv(OpenInput input, const Source& source);

}  // namespace ldatrain::corpus
