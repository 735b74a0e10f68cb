#include "corpus/formats/count_tables.hpp"

#include "corpus/base/error.hpp"

namespace ldatrain::corpus {

bool matches_wide(Sample /*sample*/) { return false; }
void read_wide_counts(LineReader& /*lines*/, std::uint64_t /*words*/, CountCollector& /*counts*/) {
  throw InputError("the format wide cannot be read yet");
}

bool matches_long(Sample /*sample*/) { return false; }
void read_long_counts(LineReader& /*lines*/, std::uint64_t /*words*/, CountCollector& /*counts*/) {
  throw InputError("the format long cannot be read yet");
}

}  // namespace ldatrain::corpus
