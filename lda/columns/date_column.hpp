#pragma once

#include <optional>
#include <span>
#include <string_view>
#include <vector>

#include "lda/columns/dates.hpp"
#include "lda/columns/values.hpp"

namespace ldatrain::lda {

/// Each document's date, if it has one.
using Dates = std::vector<std::optional<Date>>;

/// The dates of a column, in the one form that fits nearly all of its values; unset if none does.
/// `numbers` are the values as numbers, or NaN. The members of `team` call it together.
std::optional<Dates> read_dates(std::string_view name, ColumnValues values,
                                std::span<const double> numbers, const corpus::Team& team);

}  // namespace ldatrain::lda
