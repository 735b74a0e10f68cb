#pragma once

#include "corpus/formats/counts/count_rows.hpp"
#include "corpus/formats/counts/named_counts.hpp"

/// Tables with a row for each document and a column for each word, or the other way round.
namespace ldatrain::corpus {

bool is_wide_table(const CountHead& head, bool is_whole_file, const Source& source);
void read_wide_counts(LineReader& lines, const Source& source, NamedCounts& counts);

}  // namespace ldatrain::corpus
