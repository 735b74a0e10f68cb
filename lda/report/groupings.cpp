#include "lda/report/page_data.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <chrono>
#include <cmath>
#include <map>
#include <unordered_map>

#include "corpus/base/strings.hpp"
#include "lda/report/dates.hpp"

namespace ldatrain::lda {
namespace {

using corpus::Team;
using ColumnValues = std::span<const std::string>;
/// Each document's date or number, as a position on an axis; NaN if it has none.
using Positions = std::vector<double>;

constexpr double kMostPeriods = 80;
constexpr double kMostRanges = 24;
constexpr std::size_t kMostCategories = 40;
constexpr std::size_t kMostDistinctValues = 20'000;
constexpr std::size_t kMostGroupings = 8;
constexpr std::size_t kMostGroupShares = 400'000;
constexpr std::size_t kLabelBytes = 80;
/// Tokens are summed in fixed point, with this many units to one, so that order cannot matter.
constexpr double kTokenParts = 1024;
constexpr std::uint8_t kNoGroup = 255;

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

struct Extent {
  double least = HUGE_VAL;
  double most = -HUGE_VAL;
};

Extent team_extent(const Positions& positions, const Team& team) {
  Extent extent;
  for (const double x : positions) extent = {std::fmin(extent.least, x), std::fmax(extent.most, x)};
  std::string packed;
  corpus::pack(packed, extent);
  for (const std::string& message : team.gather(packed)) {
    std::string_view rest = message;
    const auto other = corpus::unpack<Extent>(rest);
    extent = {std::min(extent.least, other.least), std::max(extent.most, other.most)};
  }
  return extent;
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

/// Whether nearly all of the `filled` values of the team's column could be read.
bool are_most(std::uint64_t read, std::uint64_t filled) { return read * 10 >= filled * 9; }

Grouping by_time(ColumnValues values, std::uint64_t filled, const Team& team) {
  namespace chrono = std::chrono;
  const auto read_dates = [&](bool day_first) {
    std::vector<std::optional<Date>> dates;
    for (const std::string& value : values) {
      const bool dotted = value.find('.') < 3;
      dates.push_back(parse_date(value, day_first || dotted));
    }
    const auto read = std::ranges::count_if(dates, [](auto date) { return date.has_value(); });
    return std::pair(team.total(read), std::move(dates));
  };
  auto [read, dates] = read_dates(false);
  if (read < filled) {
    if (auto other = read_dates(true); other.first > read) std::tie(read, dates) = std::move(other);
  }
  if (!are_most(read, filled)) return {GroupKind::kTime};

  Positions days;
  Positions months;
  Positions years;
  for (const std::optional<Date>& date : dates) {
    const auto [year, month, day] = date.value_or(Date{});
    const chrono::sys_days time = chrono::year(year) / chrono::month(month) / chrono::day(day);
    days.push_back(day != 0 ? static_cast<double>(time.time_since_epoch().count()) : NAN);
    months.push_back(month != 0 ? (year * 12.0) + month - 1 : NAN);
    years.push_back(date ? static_cast<double>(year) : NAN);
  }
  const auto fits = [&](const Positions& positions, Extent extent, double width) {
    const auto known = std::ranges::count_if(positions, [](double x) { return !std::isnan(x); });
    return are_most(team.total(known), read) && extent.most - extent.least < kMostPeriods * width;
  };
  const auto day_label = [](double x) {
    const chrono::year_month_day date(chrono::sys_days(chrono::days(static_cast<int>(x))));
    return fmt::format("{}-{:02}-{:02}", int{date.year()}, unsigned{date.month()},
                       unsigned{date.day()});
  };
  const auto month_label = [](double x) {
    return fmt::format("{}-{:02}", static_cast<int>(x) / 12, (static_cast<int>(x) % 12) + 1);
  };
  const Extent day_extent = team_extent(days, team);
  for (const double width : {1, 5}) {
    if (fits(days, day_extent, width))
      return by_intervals(GroupKind::kTime, days, day_extent, width, day_label);
  }
  const Extent month_extent = team_extent(months, team);
  for (const double width : {1, 3}) {
    if (fits(months, month_extent, width))
      return by_intervals(GroupKind::kTime, months, month_extent, width, month_label);
  }
  const Extent extent = team_extent(years, team);
  return by_intervals(GroupKind::kTime, years, extent, round_width(extent, 1, kMostPeriods),
                      [](double x) { return fmt::format("{:.0f}", x); });
}

Grouping by_range(ColumnValues values, std::uint64_t filled, const Team& team) {
  constexpr double kLargest = 1e15;
  Positions numbers;
  std::uint64_t read = 0;
  for (const std::string& value : values) {
    const double x = corpus::parse_number<double>(value).value_or(NAN);
    numbers.push_back(std::abs(x) < kLargest ? x : NAN);
    read += std::isnan(numbers.back()) ? 0 : 1;
  }
  if (!are_most(team.total(read), filled)) return {GroupKind::kRange};
  const Extent extent = team_extent(numbers, team);
  return by_intervals(GroupKind::kRange, numbers, extent, round_width(extent, 1e-6, kMostRanges),
                      [](double x) { return fmt::format("{:.10g}", x); });
}

/// The values and their counts, the commonest first; none if there are too many.
std::vector<std::pair<std::string, std::uint64_t>> team_value_counts(ColumnValues values,
                                                                     const Team& team) {
  std::unordered_map<std::string_view, std::uint64_t> own;
  for (const std::string& value : values) {
    if (!value.empty() && own.size() <= kMostDistinctValues) ++own[value];
  }
  std::string packed;
  for (const auto& [value, count] : own) {
    corpus::pack(packed, value);
    corpus::pack(packed, count);
  }
  std::map<std::string, std::uint64_t> all;
  for (const std::string& message : team.gather(packed)) {
    for (std::string_view rest = message; !rest.empty();) {
      std::uint64_t& count = all[corpus::unpack<std::string>(rest)];
      count += corpus::unpack<std::uint64_t>(rest);
    }
    if (all.size() > kMostDistinctValues) return {};
  }
  std::vector<std::pair<std::string, std::uint64_t>> counts(all.begin(), all.end());
  std::ranges::sort(counts, [](const auto& a, const auto& b) {
    return std::tie(b.second, a.first) < std::tie(a.second, b.first);
  });
  return counts;
}

Grouping group_column(ColumnValues values, const Team& team) {
  const std::uint64_t filled =
      team.total(values.size() - std::ranges::count(values, std::string()));
  Grouping grouping{GroupKind::kCategory};
  if (filled == 0) return grouping;
  if (Grouping time = by_time(values, filled, team); !time.labels.empty()) return time;
  const auto counts = team_value_counts(values, team);
  if (counts.empty() || counts.size() > kMostCategories) {
    if (Grouping range = by_range(values, filled, team); !range.labels.empty()) return range;
  }
  // Titles and the like, which few documents share, make no groups.
  if (counts.size() * 3 > filled * 2) return grouping;
  std::unordered_map<std::string_view, std::uint8_t> groups;
  for (const auto& [value, count] :
       std::span(counts).first(std::min(counts.size(), kMostCategories))) {
    groups.emplace(value, static_cast<std::uint8_t>(grouping.labels.size()));
    grouping.labels.push_back(value);
  }
  for (const std::string& value : values) {
    const auto found = groups.find(value);
    grouping.groups.push_back(found == groups.end() ? kNoGroup : found->second);
  }
  return grouping;
}

Json grouping_json(const Grouping& grouping, const DocumentTopics& documents,
                   const ShownTopics& shown, const Team& team) {
  const std::size_t width = grouping.labels.size();
  std::vector<std::uint64_t> members(width);
  std::vector<std::uint64_t> lengths(width);
  std::vector<std::uint64_t> parts(width * shown.size());
  for (std::size_t d = 0; d < grouping.groups.size(); ++d) {
    const std::uint8_t group = grouping.groups[d];
    if (group == kNoGroup || documents.length(d) == 0) continue;
    ++members[group];
    lengths[group] += documents.length(d);
    for (std::uint64_t i = documents.offsets[d]; i < documents.offsets[d + 1]; ++i) {
      const std::uint32_t place = shown.places[documents.topics[i]];
      if (place == ShownTopics::kHidden) continue;
      parts[(place * width) + group] += std::llround(documents.tokens[i] * kTokenParts);
    }
  }
  for (auto* sums : {&members, &lengths, &parts}) team.sum(*sums);
  for (std::size_t i = 0; i < parts.size(); ++i) {
    const auto length = static_cast<double>(std::max<std::uint64_t>(lengths[i % width], 1));
    parts[i] = std::llround(1e5 * static_cast<double>(parts[i]) / kTokenParts / length);
  }
  Json labels = Json::array();
  for (const std::string& label : grouping.labels) labels.push_back(shortened(label, kLabelBytes));
  return {{"name", shortened(grouping.name, kLabelBytes)},
          {"kind", kGroupKindNames[static_cast<std::size_t>(grouping.kind)]},
          {"labels", std::move(labels)},
          {"documents", members},
          {"per100k", parts}};
}

}  // namespace

Json groupings_json(const Study& study, const ShownTopics& shown, const Team& team) {
  std::span<const corpus::Column> own;
  if (study.notes && study.documents.documents() > 0) own = study.notes->columns;
  std::vector<Grouping> groupings;
  for (const std::string& name : team_column_names(own, team)) {
    const auto column = std::ranges::find(own, name, &corpus::Column::name);
    Grouping grouping = group_column(column == own.end() ? ColumnValues() : column->values, team);
    grouping.name = name;
    if (grouping.labels.size() < 2) continue;
    const auto at = std::ranges::upper_bound(groupings, grouping.kind, {}, &Grouping::kind);
    groupings.insert(at, std::move(grouping));
  }
  Json objects = Json::array();
  std::size_t shares = 0;
  for (const Grouping& grouping : groupings) {
    shares += grouping.labels.size() * shown.size();
    if (objects.size() == kMostGroupings || shares > kMostGroupShares) break;
    objects.push_back(grouping_json(grouping, study.documents, shown, team));
  }
  return objects;
}

}  // namespace ldatrain::lda
