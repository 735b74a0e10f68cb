#include "lda/effects/covariates.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <chrono>
#include <cmath>
#include <map>
#include <memory>
#include <numeric>

#include "corpus/base/edit_distance.hpp"
#include "corpus/base/error.hpp"
#include "corpus/base/strings.hpp"
#include "lda/columns/column_names.hpp"
#include "lda/columns/typed_column.hpp"

namespace ldatrain::lda {
namespace {

using corpus::in_quotes;
using corpus::InputError;

/// In years. A month or a quarter counts as its first day.
double time_of(const Date& date) {
  namespace chrono = std::chrono;
  const unsigned month = date.quarter != 0 ? (3 * date.quarter) - 2 : std::max(date.month, 1U);
  if (date.day == 0) return date.year + ((month - 1) / 12.0);
  const chrono::year year(date.year);
  const chrono::days passed =
      chrono::sys_days(year / chrono::month(month) / chrono::day(date.day)) -
      chrono::sys_days(year / chrono::January / 1);
  return date.year + (static_cast<double>(passed.count()) / (year.is_leap() ? 366 : 365));
}

std::string date_label(const Date& date) {
  if (date.day != 0) return fmt::format("{}-{:02}-{:02}", date.year, date.month, date.day);
  if (date.month != 0) return fmt::format("{}-{:02}", date.year, date.month);
  return date.quarter != 0 ? fmt::format("{}Q{}", date.year, date.quarter)
                           : std::to_string(date.year);
}

Covariate as_trend(const Column& dates) {
  Covariate covariate{dates.name, Covariate::Kind::kTrend};
  const auto known = std::make_shared<std::map<double, Date>>();
  for (const double code : dates.codes) {
    covariate.values.push_back(std::isnan(code) ? NAN : time_of(date_of_code(code)));
    if (!std::isnan(code)) known->try_emplace(covariate.values.back(), date_of_code(code));
  }
  covariate.label_of = [known](double time) { return date_label(known->at(time)); };
  return covariate;
}

Covariate as_categories(const Column& column) {
  if (column.levels.empty()) {
    throw InputError(fmt::format(
        "{} has no values, or too many different ones to compare; choose another column",
        in_quotes(column.name)));
  }
  return {column.name, Covariate::Kind::kCategory, column.codes, column.levels};
}

}  // namespace

Covariate read_covariate(const std::string& request, std::span<const Column> columns) {
  std::string_view name = request;
  const auto unwrap = [&](std::string_view start) {
    const bool is_column = std::ranges::find(columns, name, &Column::name) != columns.end();
    if (is_column || !name.starts_with(start) || !name.ends_with(')')) return false;
    name = name.substr(start.size(), name.size() - start.size() - 1);
    return true;
  };
  const bool is_smooth = unwrap("s(");
  const bool is_factor = !is_smooth && unwrap("factor(");
  std::optional<Column> room;
  const Column& column = typed(find_column(name, columns), room);
  if (is_factor) return as_categories(as_category(column));
  if (column.type == ColumnType::kDate) return as_trend(column);
  if (column.type == ColumnType::kNumber) {
    // A number such as "day" is a time too, though no date.
    const bool is_trend = is_smooth || hint_of_name(column.name) >= NameHint::kDate;
    return {column.name,
            is_trend ? Covariate::Kind::kTrend : Covariate::Kind::kNumber,
            column.codes,
            {},
            [](double x) { return fmt::format("{:.10g}", x); }};
  }
  if (is_smooth) {
    throw InputError(
        fmt::format("{} holds neither numbers nor dates, so it has no trend; leave out "
                    "the s()",
                    in_quotes(column.name)));
  }
  return as_categories(column);
}

}  // namespace ldatrain::lda
