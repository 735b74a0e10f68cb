#include "lda/columns/typed_column.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <utility>

#include "corpus/base/edit_distance.hpp"
#include "corpus/base/error.hpp"
#include "corpus/base/log.hpp"
#include "corpus/base/missing.hpp"
#include "corpus/base/parallel.hpp"
#include "corpus/base/strings.hpp"
#include "lda/columns/categories.hpp"
#include "lda/columns/date_column.hpp"
#include "lda/columns/numbers.hpp"

namespace ldatrain::lda {
namespace {

using corpus::in_quotes;

void set_dates(Column& column, const DateColumn& read) {
  column.type = ColumnType::kDate;
  for (const std::optional<Date>& date : read.dates)
    column.codes.push_back(date ? code_of(*date) : NAN);
  if (!read.is_ambiguous) return;
  column.doubt = fmt::format(
      "the dates of {} are read with the {} first, but could have the {} first; set "
      "corpus.date_format to dmy or mdy",
      in_quotes(column.name), read.is_day_first ? "day" : "month",
      read.is_day_first ? "month" : "day");
}

std::string without_signs(std::string_view name) {
  std::string bare = corpus::ascii_lower(name);
  std::erase_if(bare, [](char c) {
    return corpus::is_ascii(c) && !corpus::is_letter(c) && !corpus::is_digit(c);
  });
  return bare;
}

}  // namespace

void type_column(Column& column, corpus::DateOrder order, const corpus::Team& team) {
  column.codes.clear();
  column.doubt.clear();
  if (column.type == ColumnType::kCategory) {
    read_categories(column, team);
    return;
  }
  NumberColumn read = read_numbers(column.values, team);
  const bool is_number = column.type == ColumnType::kNumber;
  const NameHint hint = hint_of_name(column.name);
  // A table has no type for years or months, so their name or their form must tell.
  if (const auto dates =
          read_dates(column.type == ColumnType::kDate ? std::max(hint, NameHint::kDate) : hint,
                     column.values, read.numbers, order, team)) {
    set_dates(column, *dates);
    return;
  }
  // Larger numbers are ids, whose digits a double does not hold.
  constexpr double kLargest = 1e15;
  for (double& x : read.numbers) x = is_number || std::abs(x) < kLargest ? x : NAN;
  const std::uint64_t filled = team.total(std::ranges::count_if(column.values, [](auto& value) {
    return !corpus::is_missing(value, corpus::CellKind::kQuantity);
  }));
  if (!are_most(team_count(read.numbers, team), filled) && !is_number) {
    read_categories(column, team);
    return;
  }
  column.type = ColumnType::kNumber;
  column.codes = std::move(read.numbers);
  if (!read.is_ambiguous) return;
  column.doubt = fmt::format(
      "the commas in the numbers of {} are taken for thousands; if they mark decimals, write them "
      "as points",
      in_quotes(column.name));
}

void type_columns(std::span<Column> columns, corpus::DateOrder order, const corpus::Team& team,
                  int threads) {
  if (team.size() > 1) {
    for (Column& column : columns) type_column(column, order, team);
  } else {
    corpus::parallel_for(columns.size(), threads,
                         [&](std::size_t i, std::size_t) { type_column(columns[i], order); });
  }
  for (const Column& column : columns) {
    if (!column.doubt.empty()) logger().warn("{}", column.doubt);
  }
}

const Column& typed(const Column& column, std::optional<Column>& room, const corpus::Team& team) {
  // NOLINTNEXTLINE(bugprone-return-const-ref-from-parameter): callers keep the column.
  if (is_typed(column)) return column;
  type_column(room.emplace(column), corpus::DateOrder::kAuto, team);
  return *room;
}

Column as_category(Column column, const corpus::Team& team) {
  if (column.type != ColumnType::kCategory || !is_typed(column)) read_categories(column, team);
  column.doubt.clear();
  return column;
}

const Column* column_if_any(std::string_view name, std::span<const Column> columns) {
  if (const auto exact = std::ranges::find(columns, name, &Column::name); exact != columns.end())
    return &*exact;
  const auto is_alike = [&](const Column& column) {
    return without_signs(column.name) == without_signs(name);
  };
  return std::ranges::count_if(columns, is_alike) == 1 ? &*std::ranges::find_if(columns, is_alike)
                                                       : nullptr;
}

const Column& find_column(std::string_view name, std::span<const Column> columns) {
  if (columns.empty()) {
    throw corpus::InputError(fmt::format(
        "there is no column {}: the documents have no columns beside their text and ids; train on "
        "a table that has them",
        in_quotes(name)));
  }
  if (const Column* const found = column_if_any(name, columns)) return *found;
  const std::string lower = corpus::ascii_lower(name.substr(0, 200));
  const auto distance = [&](const Column& column) {
    return corpus::edit_distance(lower, corpus::ascii_lower(column.name.substr(0, 200)));
  };
  std::vector<std::string> names;
  for (const Column& column : columns) names.push_back(column.name);
  throw corpus::InputError(
      fmt::format("there is no column {}; did you mean {}? The columns are {}", in_quotes(name),
                  in_quotes(std::ranges::min_element(columns, {}, distance)->name),
                  corpus::quoted_list(names)));
}

// The digits are those of the year, the month, the day and the quarter.
double code_of(const Date& date) {
  return (date.year * 100'000.0) + (date.month * 1000) + (date.day * 10) + date.quarter;
}

std::string date_label(const Date& date) {
  if (date.day != 0) return fmt::format("{}-{:02}-{:02}", date.year, date.month, date.day);
  if (date.month != 0) return fmt::format("{}-{:02}", date.year, date.month);
  return date.quarter != 0 ? fmt::format("{}Q{}", date.year, date.quarter)
                           : std::to_string(date.year);
}

Date date_of_code(double code) {
  const auto digits = static_cast<unsigned>(code);
  return {static_cast<int>(digits / 100'000), digits / 1000 % 100, digits / 10 % 100, digits % 10};
}

}  // namespace ldatrain::lda
