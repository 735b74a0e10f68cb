#pragma once

#include <vector>

#include "lda/columns/values.hpp"

namespace ldatrain::lda {

struct NumberColumn {
  std::vector<double> numbers;  ///< NaN for a value that is none.
  bool is_ambiguous = false;    ///< Its commas were taken for thousands, but could be decimal ones.
};

/// Reads all values with a decimal point, or all with a decimal comma, whichever fits more of them.
/// Thousands may be marked. The members of `team` call it together.
NumberColumn read_numbers(ColumnValues values, const corpus::Team& team);

}  // namespace ldatrain::lda
