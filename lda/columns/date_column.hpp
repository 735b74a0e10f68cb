#pragma once

#include <optional>
#include <span>
#include <vector>

#include "corpus/formats/source.hpp"
#include "lda/columns/column_names.hpp"
#include "lda/columns/dates.hpp"
#include "lda/columns/values.hpp"

namespace ldatrain::lda {

/// Each document's date, if it has one.
using Dates = std::vector<std::optional<Date>>;

struct DateColumn {
  Dates dates;
  bool is_ambiguous = false;  ///< The days and the months could as well be the other way round.
  bool is_day_first = false;
};

/// The dates of a column, in the one form that fits nearly all of its values; unset if none does.
/// `numbers` are the values as numbers, or NaN. The members of `team` call it together.
std::optional<DateColumn> read_dates(NameHint hint, ColumnValues values,
                                     std::span<const double> numbers, corpus::DateOrder order,
                                     const corpus::Team& team);

}  // namespace ldatrain::lda
