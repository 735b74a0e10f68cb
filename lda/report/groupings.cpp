#include "lda/report/page_data.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <chrono>
#include <cmath>
#include <functional>
#include <numeric>

#include "lda/columns/typed_column.hpp"
#include "lda/columns/values.hpp"
#include "lda/report/group_shares.hpp"
#include "lda/report/wording_view.hpp"

namespace ldatrain::lda {
namespace {

using corpus::Team;
/// Each document's date or number, as a position on an axis; NaN if it has none.
using Positions = std::vector<double>;

constexpr double kMostPeriods = 80;
constexpr double kMostRanges = 24;
constexpr std::size_t kMostCategories = 40;
constexpr std::size_t kMostGroupings = 8;
constexpr std::size_t kMostGroupShares = 400'000;
constexpr std::size_t kLabelBytes = 80;
enum class GroupKind : std::uint8_t { kTime, kCategory, kRange };
constexpr std::array<std::string_view, 3> kGroupKindNames = {"time", "category", "range"};

struct Grouping {
  GroupKind kind;
  std::vector<std::string> labels = {};   ///< Fewer than two if the column is of no use.
  std::vector<std::uint8_t> groups = {};  ///< Of each document, or kNoGroup.
  std::string name = {};
};

std::vector<std::string> team_column_names(std::span<const corpus::Column> own, const Team& team) {
  std::string packed;
  for (const corpus::Column& column : own) corpus::pack(packed, column.name);
  std::vector<std::string> names;
  for (const std::string& message : team.gather(packed)) {
    for (std::string_view rest = message; !rest.empty();) {
      auto name = corpus::unpack<std::string>(rest);
      if (std::ranges::find(names, name) == names.end()) names.push_back(std::move(name));
    }
  }
  return names;
}

/// Groups of equal `width`, each labelled by where it starts.
Grouping by_intervals(GroupKind kind, const Positions& positions, Extent extent, double width,
                      const std::function<std::string(double)>& label) {
  Grouping grouping{kind};
  const double first = std::floor(extent.least / width);
  const auto count = static_cast<int>(std::floor(extent.most / width) - first) + 1;
  for (int i = 0; i < count; ++i) grouping.labels.push_back(label((first + i) * width));
  for (const double x : positions) {
    grouping.groups.push_back(
        std::isnan(x) ? kNoGroup : static_cast<std::uint8_t>(std::floor(x / width) - first));
  }
  return grouping;
}

/// The least of 1, 2, 5, 10 ... times `unit` that cuts `extent` into about `most` intervals or
/// fewer.
double round_width(Extent extent, double unit, double most) {
  for (;; unit *= 10) {
    for (const double factor : {1, 2, 5}) {
      if (extent.most - extent.least < most * unit * factor) return unit * factor;
    }
  }
}

/// A date's place among the days, months or quarters; NaN if it is not that exact.
double day_position(const Date& date) {
  namespace chrono = std::chrono;
  if (date.day == 0) return NAN;
  const chrono::sys_days day =
      chrono::year(date.year) / chrono::month(date.month) / chrono::day(date.day);
  return static_cast<double>(day.time_since_epoch().count());
}
double month_position(const Date& date) {
  return date.month != 0 ? (date.year * 12.0) + date.month - 1 : NAN;
}
double quarter_position(const Date& date) {
  return date.quarter != 0 ? (date.year * 4.0) + date.quarter - 1
                           : std::floor(month_position(date) / 3);
}

std::string day_label(double x) { return date_label(date_of_day(x).value_or(Date{})); }
std::string month_label(double x) {
  return fmt::format("{}-{:02}", static_cast<int>(x) / 12, (static_cast<int>(x) % 12) + 1);
}
std::string quarter_label(double x) {
  return fmt::format("{}Q{}", static_cast<int>(x) / 4, (static_cast<int>(x) % 4) + 1);
}

struct Period {
  double (*position)(const Date&);
  std::string (*label)(double);
  double width;
};
/// The periods that are shorter than a year, the shortest first.
constexpr std::array<Period, 5> kPeriods = {{{day_position, day_label, 1},
                                             {day_position, day_label, 5},
                                             {month_position, month_label, 1},
                                             {month_position, month_label, 3},
                                             {quarter_position, quarter_label, 1}}};

Grouping by_time(const Column& dates, const Team& team) {
  const auto positions_by = [&](double (*position)(const Date&)) {
    Positions positions;
    for (const double code : dates.codes)
      positions.push_back(std::isnan(code) ? NAN : position(date_of_code(code)));
    return positions;
  };
  const Positions years = positions_by([](const Date& date) -> double { return date.year; });
  const std::uint64_t dated = team_count(years, team);
  for (const Period& period : kPeriods) {
    const Positions positions = positions_by(period.position);
    const Extent extent = team_extent(positions, team);
    if (are_most(team_count(positions, team), dated) &&
        extent.most - extent.least < kMostPeriods * period.width) {
      return by_intervals(GroupKind::kTime, positions, extent, period.width, period.label);
    }
  }
  const Extent extent = team_extent(years, team);
  return by_intervals(GroupKind::kTime, years, extent, round_width(extent, 1, kMostPeriods),
                      [](double x) { return fmt::format("{:.0f}", x); });
}

Grouping by_range(const Positions& numbers, const Team& team) {
  const Extent extent = team_extent(numbers, team);
  return by_intervals(GroupKind::kRange, numbers, extent, round_width(extent, 1e-6, kMostRanges),
                      [](double x) { return fmt::format("{:.10g}", x); });
}

/// The commonest levels, the commonest first unless they have an order.
Grouping by_category(const Column& column, const Team& team) {
  std::vector<std::uint64_t> sizes(column.levels.size());
  for (const double code : column.codes) {
    if (!std::isnan(code)) ++sizes[static_cast<std::size_t>(code)];
  }
  team.sum(sizes);
  Grouping grouping{GroupKind::kCategory};
  // Titles and the like, which few documents share, make no groups.
  if (sizes.size() * 3 > std::reduce(sizes.begin(), sizes.end()) * 2) return grouping;
  std::vector<std::size_t> shown(sizes.size());
  std::iota(shown.begin(), shown.end(), 0);
  std::ranges::sort(shown, {}, [&](std::size_t level) { return std::pair(~sizes[level], level); });
  shown.resize(std::min(shown.size(), kMostCategories));
  if (column.has_level_order) std::ranges::sort(shown);
  std::vector<std::uint8_t> groups(sizes.size(), kNoGroup);
  for (const std::size_t level : shown) {
    groups[level] = static_cast<std::uint8_t>(grouping.labels.size());
    grouping.labels.push_back(column.levels[level]);
  }
  for (const double code : column.codes)
    grouping.groups.push_back(std::isnan(code) ? kNoGroup : groups[static_cast<std::size_t>(code)]);
  return grouping;
}

Grouping group_column(const Column& given, const Team& team) {
  std::optional<Column> room;
  const Column& column = typed(given, room, team);
  if (column.type == ColumnType::kDate) return by_time(column, team);
  if (column.type == ColumnType::kCategory) return by_category(column, team);
  // A few different numbers, such as ratings, are shown one by one.
  const Column few = as_category({column.name, column.values}, team);
  if (!few.levels.empty() && few.levels.size() <= kMostCategories) return by_category(few, team);
  return by_range(column.codes, team);
}

Json grouping_json(const Grouping& grouping, const Study& study, const ShownTopics& shown,
                   const Team& team, int threads) {
  const GroupShares all =
      group_shares(study, grouping.groups, grouping.labels.size(), shown, team, threads);
  Json labels = Json::array();
  for (const std::string& label : grouping.labels) labels.push_back(shortened(label, kLabelBytes));
  return {{"name", shortened(grouping.name, kLabelBytes)},
          {"kind", kGroupKindNames[static_cast<std::size_t>(grouping.kind)]},
          {"labels", std::move(labels)},
          {"documents", all.documents},
          {"per100k", all.shares},
          {"lows", all.lows},
          {"highs", all.highs},
          {"peaks", all.peaks}};
}

}  // namespace

Json groupings_json(const Study& study, const ShownTopics& shown, const Team& team, int threads) {
  std::span<const corpus::Column> own;
  if (team.total(study.documents.documents()) > 0 && study.notes) own = study.notes->columns;
  std::vector<Grouping> groupings;
  for (const std::string& name : team_column_names(own, team)) {
    const auto column = std::ranges::find(own, name, &corpus::Column::name);
    Grouping grouping =
        column == own.end() ? group_column({name, {}}, team) : group_column(*column, team);
    grouping.name = name;
    if (grouping.labels.size() < 2) continue;
    const auto at = std::ranges::upper_bound(groupings, grouping.kind, {}, &Grouping::kind);
    groupings.insert(at, std::move(grouping));
  }
  std::vector<Json> objects;
  std::size_t shares = 0;
  for (const Grouping& grouping : groupings) {
    shares += grouping.labels.size() * shown.size();
    if (objects.size() == kMostGroupings || shares > kMostGroupShares) break;
    objects.push_back(grouping_json(grouping, study, shown, team, threads));
  }
  // The page starts with the first. Of the categories, that is the one that tells the topics apart.
  const auto is_category = [](const Json& object) { return object["kind"] == "category"; };
  const auto first = std::ranges::find_if(objects, is_category);
  std::ranges::stable_sort(first, std::find_if_not(first, objects.end(), is_category), {},
                           [](const Json& object) {
                             return std::count(object["peaks"].begin(), object["peaks"].end(), -1);
                           });
  // The wording takes a pass over the text, so only the first two columns of each kind have it.
  for (std::size_t i = 0; i < objects.size(); ++i) {
    Json& object = objects[i];
    if (i >= 2 && objects[i - 2]["kind"] == object["kind"]) continue;
    const Grouping& grouping = *std::ranges::find_if(groupings, [&](const Grouping& other) {
      return object["name"] == shortened(other.name, kLabelBytes);
    });
    object["wording"] = wording_json(study, shown, grouping.groups, grouping.labels,
                                     grouping.kind != GroupKind::kCategory, team);
  }
  return objects;
}

}  // namespace ldatrain::lda
