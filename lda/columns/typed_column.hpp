#pragma once

#include <optional>
#include <span>
#include <string>
#include <string_view>

#include "corpus/formats/source.hpp"
#include "lda/columns/dates.hpp"

/// A column is typed once, when its documents are loaded, and a study keeps the result.
namespace ldatrain::lda {

using corpus::Column;
using corpus::ColumnType;

/// Sets the type and the codes. A type that the column comes with is believed; else it is the first
/// of date, number and category that fits nearly all values, the missing ones aside. The members of
/// `team` call it together, and get the same type.
void type_column(Column& column, corpus::DateOrder order = corpus::DateOrder::kAuto,
                 const corpus::Team& team = corpus::Team::alone());

/// The same for each, and logs their doubts.
void type_columns(std::span<Column> columns, corpus::DateOrder order, const corpus::Team& team,
                  int threads);

inline bool is_typed(const Column& column) {
  return column.type != ColumnType::kUnknown && column.codes.size() == column.values.size();
}

/// `column`; or a typed copy in `room`, if a caller has made it by hand.
const Column& typed(const Column& column, std::optional<Column>& room,
                    const corpus::Team& team = corpus::Team::alone());

/// `column` as a category, whatever its type.
Column as_category(Column column, const corpus::Team& team = corpus::Team::alone());

/// The column of that name; or else the only one whose name differs from it just in case and signs.
/// Null if there is none.
const Column* column_if_any(std::string_view name, std::span<const Column> columns);
/// The same, but it throws InputError, with the nearest name.
const Column& find_column(std::string_view name, std::span<const Column> columns);

/// A date as one number, as Column::codes has it.
double code_of(const Date& date);
Date date_of_code(double code);

/// As exact as the date is: 2012-03-31, 2012-03, 2012Q1 or 2012.
std::string date_label(const Date& date);

}  // namespace ldatrain::lda
