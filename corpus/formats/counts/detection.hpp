#pragma once

#include "corpus/formats/format.hpp"

namespace ldatrain::corpus {

/// kWide or kLong if `sample` starts a table of counts, and otherwise `format`, which is what the
/// file's name or content suggests.
Format count_table_format(Sample sample, Format format, const Source& source);

}  // namespace ldatrain::corpus
