#pragma once

#include "corpus/formats/counts/count_rows.hpp"
#include "corpus/formats/counts/named_counts.hpp"

/// Tables whose rows have a document, a word and a count, in any order.
namespace ldatrain::corpus {

bool is_long_table(const CountHead& head, const Source& source);
void read_long_counts(LineReader& lines, const Source& source, NamedCounts& counts);

}  // namespace ldatrain::corpus
