#pragma once

#include <memory>

#include "corpus/formats/format.hpp"

namespace ldatrain::corpus {

/// One JSON object a line. Blank lines are skipped.
bool matches_jsonl(Sample sample);
std::unique_ptr<RecordReader> read_jsonl(OpenInput input, const Source& source);

/// Records in an array, in a wrapper or in pages, or a table in one object; laid out in any way.
bool matches_json(Sample sample);
std::unique_ptr<RecordReader> read_json(OpenInput input, const Source& source);

}  // namespace ldatrain::corpus
