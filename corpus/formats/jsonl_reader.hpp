#pragma once

#include <memory>

#include "corpus/bytes/line_reader.hpp"
#include "corpus/formats/record_reader.hpp"
#include "corpus/formats/source.hpp"

namespace ldatrain::corpus {

/// Reads one JSON object a line. Blank lines are skipped.
std::unique_ptr<RecordReader> read_jsonl(LineReader lines, const Source& source);

/// Reads an array of objects or strings, or objects that follow each other, laid out in any way.
std::unique_ptr<RecordReader> read_json(LineReader lines, const Source& source);

}  // namespace ldatrain::corpus
