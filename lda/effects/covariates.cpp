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

using corpus::Column;
using corpus::in_quotes;
using corpus::InputError;

const Column& find_column(std::string_view name, std::span<const Column> columns) {
  if (columns.empty()) {
    throw InputError(fmt::format(
        "there is no column {}: the documents have no columns beside their text and ids; train on "
        "a table that has them",
        in_quotes(name)));
  }
  if (const auto exact = std::ranges::find(columns, name, &Column::name); exact != columns.end())
    return *exact;
  const std::string lower = corpus::ascii_lower(name.substr(0, 200));
  const auto distance = [&](const Column& column) {
    return corpus::edit_distance(lower, corpus::ascii_lower(column.name.substr(0, 200)));
  };
  std::vector<std::string> names;
  for (const Column& column : columns) names.push_back(column.name);
  throw InputError(fmt::format("there is no column {}; did you mean {}? The columns are {}",
                               in_quotes(name),
                               in_quotes(std::ranges::min_element(columns, {}, distance)->name),
                               corpus::quoted_list(names)));
}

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

Covariate as_trend(std::string name, const Dates& dates) {
  Covariate covariate{std::move(name), Covariate::Kind::kTrend};
  const auto known = std::make_shared<std::map<double, Date>>();
  for (const std::optional<Date>& date : dates) {
    covariate.values.push_back(date ? time_of(*date) : NAN);
    if (date) known->emplace(covariate.values.back(), *date);
  }
  covariate.label_of = [known](double time) { return date_label(known->at(time)); };
  return covariate;
}

Covariate as_categories(std::string name, const Categories& categories) {
  if (categories.labels.empty()) {
    throw InputError(fmt::format(
        "{} has no values, or too many different ones to compare; choose another column",
        in_quotes(name)));
  }
  std::vector<std::size_t> order(categories.labels.size());
  std::iota(order.begin(), order.end(), 0);
  std::ranges::sort(order, {}, [&](std::size_t level) {
    const std::string_view label = categories.labels[level];
    const double number = corpus::parse_number<double>(label).value_or(HUGE_VAL);
    return std::pair(std::isnan(number) ? HUGE_VAL : number, label);
  });
  Covariate covariate{std::move(name), Covariate::Kind::kCategory};
  std::vector<double> places(order.size());
  for (const std::size_t level : order) {
    places[level] = static_cast<double>(covariate.levels.size());
    covariate.levels.push_back(categories.labels[level]);
  }
  for (const std::uint32_t level : categories.of_document)
    covariate.values.push_back(level == Categories::kMissing ? NAN : places[level]);
  return covariate;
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
  const Column& column = find_column(name, columns);
  if (is_factor)
    return as_categories(column.name, read_categories(column.values, corpus::Team::alone()));

  TypedColumn typed = type_column(column.name, column.values);
  if (const auto* const dates = std::get_if<Dates>(&typed)) return as_trend(column.name, *dates);
  if (auto* const numbers = std::get_if<Numbers>(&typed)) {
    // A number such as "day" is a time too, though no date.
    const bool is_trend = is_smooth || hint_of_name(column.name) >= NameHint::kDate;
    return {column.name,
            is_trend ? Covariate::Kind::kTrend : Covariate::Kind::kNumber,
            std::move(*numbers),
            {},
            [](double x) { return fmt::format("{:.10g}", x); }};
  }
  if (is_smooth) {
    throw InputError(
        fmt::format("{} holds neither numbers nor dates, so it has no trend; leave out "
                    "the s()",
                    in_quotes(column.name)));
  }
  return as_categories(column.name, std::get<Categories>(typed));
}

}  // namespace ldatrain::lda
