#include "lda/effects/covariates.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <chrono>
#include <cmath>
#include <map>
#include <memory>
#include <set>
#include <unordered_map>

#include "corpus/base/error.hpp"
#include "corpus/base/log.hpp"
#include "corpus/base/missing.hpp"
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

Covariate as_trend(const Column& dates) {
  Covariate covariate{dates.name, Covariate::Kind::kTrend};
  const auto known = std::make_shared<std::map<double, Date>>();
  for (const double code : dates.codes) {
    covariate.values.push_back(std::isnan(code) ? NAN : time_of(date_of_code(code)));
    if (!std::isnan(code)) known->try_emplace(covariate.values.back(), date_of_code(code));
  }
  covariate.label_of = [known](double time) { return date_label(known->at(time)); };
  covariate.is_date = true;
  return covariate;
}

Covariate as_categories(const Column& column, const std::optional<std::string>& baseline) {
  if (column.levels.empty()) {
    throw InputError(fmt::format(
        "{} has no values, or too many different ones to compare; choose another column",
        in_quotes(column.name)));
  }
  Covariate covariate{column.name, Covariate::Kind::kCategory, column.codes, column.levels};
  if (!baseline) return covariate;
  std::vector<std::string>& levels = covariate.levels;
  const auto found = std::ranges::find(levels, *baseline);
  if (found == levels.end()) {
    constexpr std::size_t kListed = 10;
    std::vector<std::string> listed;
    for (std::size_t i = 0; i < std::min(levels.size(), kListed); ++i)
      listed.push_back(in_quotes(levels[i]));
    throw InputError(fmt::format("{} has no level {}; the baseline must be one such as {}",
                                 in_quotes(column.name), in_quotes(*baseline),
                                 fmt::join(listed, ", ")));
  }
  const auto place = static_cast<double>(found - levels.begin());
  std::rotate(levels.begin(), found, found + 1);
  for (double& value : covariate.values) {
    if (value <= place) value = value == place ? 0 : value + 1;
  }
  covariate.has_chosen_baseline = true;
  return covariate;
}

/// Whole numbers are codes if their name says so, or if they count three or more groups from 0
/// or 1.
bool looks_like_code(const Column& column) {
  constexpr std::size_t kMostUnnamed = 50;
  const std::optional<bool> is_named = names_code(column.name);
  if (is_named == false) return false;
  std::set<double> values;
  for (const double value : column.codes) {
    if (std::isnan(value)) continue;
    if (value != std::floor(value)) return false;
    if (values.size() <= kMostUnnamed) values.insert(value);
  }
  if (values.size() < 3) return false;
  const double first = *values.begin();
  const bool counts = (first == 0 || first == 1) && values.size() <= kMostUnnamed &&
                      *values.rbegin() - first + 1 == static_cast<double>(values.size());
  return is_named.has_value() || counts;
}

Covariate as_numbers(const Column& column, bool is_smooth) {
  // A number such as "day" is a time too, though no date.
  const bool is_trend = is_smooth || hint_of_name(column.name) >= NameHint::kDate;
  if (!is_trend && looks_like_code(column)) {
    logger().warn(
        "{} gets a slope, but its numbers look like codes; if they stand for groups, "
        "write factor({})",
        in_quotes(column.name), corpus::printable(column.name));
  }
  return {column.name,
          is_trend ? Covariate::Kind::kTrend : Covariate::Kind::kNumber,
          column.codes,
          {},
          [](double x) { return fmt::format("{:.10g}", x); }};
}

}  // namespace

Covariate read_covariate(const Variable& variable) {
  std::optional<Column> room;
  const Column& column = typed(*variable.column, room);
  if (variable.reading == Variable::Reading::kFactor)
    return as_categories(as_category(column), variable.baseline);
  if (!column.doubt.empty()) logger().warn("{}", column.doubt);
  const bool is_smooth = variable.reading == Variable::Reading::kSmooth;
  if (column.type == ColumnType::kCategory) {
    if (!is_smooth) return as_categories(column, {});
    throw InputError(
        fmt::format("{} holds neither numbers nor dates, so it has no trend; leave out the s()",
                    in_quotes(column.name)));
  }
  Covariate covariate =
      column.type == ColumnType::kDate ? as_trend(column) : as_numbers(column, is_smooth);
  covariate.degrees = variable.degrees;
  return covariate;
}

std::string day_of_time(double years) {
  namespace chrono = std::chrono;
  const chrono::year year(static_cast<int>(std::floor(years)));
  const chrono::days passed(
      std::lround((years - std::floor(years)) * (year.is_leap() ? 366 : 365)));
  const chrono::year_month_day day(chrono::sys_days(year / chrono::January / 1) + passed);
  return date_label({.year = static_cast<int>(day.year()),
                     .month = static_cast<unsigned>(day.month()),
                     .day = static_cast<unsigned>(day.day())});
}

Covariate cluster_numbers(const Column& column) {
  Covariate covariate{column.name, Covariate::Kind::kCategory};
  std::unordered_map<std::string_view, double> numbers;
  for (const std::string& written : column.values) {
    const std::string_view value = corpus::trim(written);
    covariate.values.push_back(
        corpus::is_missing(value) ? NAN : numbers.try_emplace(value, numbers.size()).first->second);
  }
  return covariate;
}

}  // namespace ldatrain::lda
