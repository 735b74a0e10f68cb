#pragma once

#include <string_view>
#include <variant>
#include <vector>

#include "lda/columns/categories.hpp"
#include "lda/columns/date_column.hpp"

namespace ldatrain::lda {

/// Each document's number, or NaN if it has none.
using Numbers = std::vector<double>;

using TypedColumn = std::variant<Dates, Numbers, Categories>;

/// Reads a metadata column as the first type that fits nearly all of its values, the missing ones
/// aside. The members of `team` call it together, and get the same type.
TypedColumn type_column(std::string_view name, ColumnValues values,
                        const corpus::Team& team = corpus::Team::alone());

}  // namespace ldatrain::lda
