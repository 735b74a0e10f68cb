#pragma once

#include <cstdint>

#include "corpus/bytes/line_reader.hpp"
#include "corpus/formats/count_collector.hpp"
#include "corpus/formats/source.hpp"

namespace ldatrain::corpus {

/// Gives `counts` the entries of a file in a counted format. `words` is the size of the vocabulary,
/// which the file must fit, or 0 if there is none.
void collect_counts(LineReader& lines, Format format, std::uint64_t words, CountCollector& counts);

}  // namespace ldatrain::corpus
