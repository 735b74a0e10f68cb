#pragma once

#include "corpus/formats/format.hpp"

/// Tables of counts, which name their words.
namespace ldatrain::corpus {

bool matches_wide(Sample sample);
void read_wide_counts(LineReader& lines, std::uint64_t words, CountCollector& counts);

bool matches_long(Sample sample);
void read_long_counts(LineReader& lines, std::uint64_t words, CountCollector& counts);

}  // namespace ldatrain::corpus
