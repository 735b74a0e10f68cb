#include "lda/columns/date_column.hpp"

#include <algorithm>
#include <array>
#include <bitset>
#include <cmath>
#include <functional>

#include "corpus/base/missing.hpp"
#include "lda/columns/month_names.hpp"

namespace ldatrain::lda {
namespace {

/// Two digits are a year up to this one, unless the column's years run on across it. It is fixed,
/// so that a result does not depend on the day of the run.
constexpr int kLastShortYear = 2035;
constexpr double kDaySeconds = 86'400;
/// 1 January 1970, as a spreadsheet's serial number.
constexpr double kSerialOf1970 = 25'569;

/// The team's column, read in one form.
struct DateReading : DateColumn {
  std::uint64_t read = 0;  ///< 0 unless that is nearly all.
};

/// Tries forms of dates on a column. Every member of the team takes the same steps.
class DateJudge {
 public:
  DateJudge(NameHint hint, ColumnValues values, std::span<const double> numbers,
            corpus::DateOrder order, const corpus::Team& team)
      : hint_(hint), values_(values), numbers_(numbers), order_(order), team_(team) {
    filled_ = count([&](std::size_t d) { return !is_absent(d); });
  }

  DateReading best() const {
    DateReading reading = written();
    if (hint_ == NameHint::kNotTime || !are_most(team_count(numbers_, team_), filled_))
      return reading;
    for (const auto form : {&DateJudge::unix_times, &DateJudge::serials, &DateJudge::year_months,
                            &DateJudge::bare_short_years}) {
      if (reading.read == 0) reading = (this->*form)();
    }
    return reading;
  }

 private:
  /// In a column of timestamps, 0 means that the date is missing.
  bool is_absent(std::size_t d) const {
    return corpus::is_missing(values_[d], corpus::CellKind::kQuantity) ||
           (hint_ >= NameHint::kTime && numbers_[d] == 0 && values_[d] != "00");
  }

  std::uint64_t count(const std::function<bool(std::size_t)>& holds) const {
    std::uint64_t own = 0;
    for (std::size_t d = 0; d < values_.size(); ++d) own += holds(d) ? 1 : 0;
    return team_.total(own);
  }

  DateReading read_all(const std::function<std::optional<Date>(std::size_t)>& date_of) const {
    DateReading reading{{Dates(values_.size())}};
    std::uint64_t failed = 0;
    for (std::size_t d = 0; d < values_.size() && failed * 10 <= filled_; ++d) {
      if (is_absent(d)) continue;
      reading.dates[d] = date_of(d);
      reading.read += reading.dates[d] ? 1 : 0;
      failed += reading.dates[d] ? 0 : 1;
    }
    reading.read = team_.total(reading.read);
    return are_most(reading.read, filled_) ? reading : DateReading();
  }

  /// The values, modulo 100, that one part of the dates takes.
  template <class Part>
  std::bitset<100> used(const DateReading& reading, Part Date::* part) const {
    std::array<std::uint64_t, 100> counts{};
    for (const std::optional<Date>& date : reading.dates) {
      if (date) ++counts[(*date).*part % 100];
    }
    team_.sum(counts);
    std::bitset<100> found;
    for (std::size_t i = 0; i < counts.size(); ++i) found[i] = counts[i] > 0;
    return found;
  }

  DateReading written_as(bool day_first, ShortYears short_years) const {
    return read_all([&](std::size_t d) -> std::optional<Date> {
      const bool dotted = values_[d].find('.') < 3 && order_ == corpus::DateOrder::kAuto;
      const auto date = parse_date(values_[d], day_first || dotted, short_years);
      if (!date || std::isnan(numbers_[d]) || hint_ >= NameHint::kTime) return date;
      // A bare number needs a name that allows it, and a likely year.
      const bool likely = date->year >= 1450 && date->year <= 2050;
      return hint_ == NameHint::kNone && likely ? date : std::nullopt;
    });
  }

  DateReading written() const {
    ShortYears years{hint_ == NameHint::kNotTime ? 0 : kLastShortYear};
    if (order_ != corpus::DateOrder::kAuto) {
      years.come_first = order_ == corpus::DateOrder::kYearFirst;
      const bool day_first = order_ == corpus::DateOrder::kDayFirst;
      return in_its_century(written_as(day_first, years), day_first, years);
    }
    bool day_first = false;
    DateReading best = written_as(false, years);
    // 1/3/90, 1/4/90 and 1/5/90 are the starts of months, not days of January.
    const bool all_january = used(best, &Date::month) == std::bitset<100>(2);
    if (best.read < filled_ || all_january) {
      DateReading other = written_as(true, years);
      day_first = other.read > best.read ||
                  (all_january && other.read == best.read && used(other, &Date::month).count() > 3);
      if (day_first) best = std::move(other);
    }
    // Days that were taken for years end at 30 or 31.
    const std::bitset<100> found = used(best, &Date::year);
    const bool suspect = (found[30] || found[31]) && (found >> 32).none();
    if (best.read < filled_ || suspect) {
      DateReading other = written_as(day_first, {years.last, true});
      years.come_first =
          other.read > best.read ||
          (suspect && other.read == best.read && used(other, &Date::year).count() < found.count());
      if (years.come_first) best = std::move(other);
    }
    best = in_its_century(std::move(best), day_first, years);
    if (best.read == 0) return best;
    const DateReading swapped = written_as(!day_first, years);
    const auto differs = [&](std::size_t d) {
      return best.dates[d] && swapped.dates[d] && best.dates[d]->day != swapped.dates[d]->day;
    };
    best.is_ambiguous = swapped.read == best.read && count(differs) > 0;
    best.is_day_first = day_first;
    return best;
  }

  DateReading in_its_century(DateReading reading, bool day_first, ShortYears years) const {
    const int last = last_short_year(reading);
    if (years.last == 0 || last == years.last) return reading;
    return written_as(day_first, {last, years.come_first});
  }

  /// Years from 25 to 45 are 1925 to 1945: the century ends in a gap between the years.
  int last_short_year(const DateReading& reading) const {
    constexpr int kGap = 5;
    const std::bitset<100> found = used(reading, &Date::year);
    const auto any_from = [&](int first) {
      for (int year = first; year < first + kGap; ++year) {
        if (found[year % 100]) return true;
      }
      return false;
    };
    for (int last = kLastShortYear; last >= 1999; --last) {
      if (!any_from(last + 1) || !any_from(last + 1 - kGap)) return last;
    }
    return kLastShortYear;
  }

  std::uint64_t count_between(double least, double most) const {
    return count([&](std::size_t d) { return numbers_[d] >= least && numbers_[d] <= most; });
  }

  /// With no name to go by, all must be from 1995 to 2034, and too sparse for running numbers.
  bool are_evidently_times(double per_second) const {
    const Extent extent = team_extent(numbers_, team_);
    return per_second <= 1e3 && extent.least >= 7.9e8 * per_second &&
           extent.most <= 2.05e9 * per_second &&
           extent.most - extent.least >
               std::max(kDaySeconds, 100 * static_cast<double>(filled_)) * per_second;
  }

  DateReading unix_times() const {
    for (const double per_second : {1.0, 1e3, 1e6, 1e9}) {
      // Most dates are over three years from 1970, and that tells the unit.
      const double least = 1e8 * per_second;
      const double most = 1e10 * per_second;
      if (2 * (count_between(least, most) + count_between(-most, -least)) <= filled_) continue;
      if (hint_ == NameHint::kNone && !are_evidently_times(per_second)) break;
      return read_all(
          [&](std::size_t d) { return date_of_day(numbers_[d] / per_second / kDaySeconds); });
    }
    return {};
  }

  /// Prices and postcodes look the same, so the name must say that these are dates.
  DateReading serials() const {
    if (hint_ != NameHint::kDate && hint_ != NameHint::kTime) return {};
    const Extent likely = hint_ == NameHint::kDate ? Extent{2'200, 73'050} : Extent{32'874, 49'310};
    return read_all([&](std::size_t d) {
      const bool fits = numbers_[d] >= likely.least && numbers_[d] <= likely.most;
      return date_of_day(fits ? numbers_[d] - kSerialOf1970 : NAN);
    });
  }

  /// 199003. With no name to go by, all must be of likely years.
  DateReading year_months() const {
    const DateReading reading = read_all([&](std::size_t d) {
      const std::string& value = values_[d];
      return value.size() == 6 ? parse_date(value.substr(0, 4) + '-' + value.substr(4), false)
                               : std::nullopt;
    });
    const bool is_evident = reading.read == filled_ && count_between(145'000, 205'100) == filled_;
    return hint_ != NameHint::kNone || is_evident ? reading : DateReading();
  }

  /// 98, 99 and 00 under "year", but not the years 1 to 12 of a school.
  DateReading bare_short_years() const {
    const auto is_telling = [&](std::size_t d) {
      return numbers_[d] >= 60 || (values_[d].size() == 2 && values_[d].front() == '0');
    };
    if (hint_ != NameHint::kYear || count(is_telling) == 0) return {};
    const auto up_to = [&](int last) {
      return read_all([&](std::size_t d) -> std::optional<Date> {
        const double x = numbers_[d];
        if (x != std::floor(x) || x < 0 || x > 99) return {};
        return Date{ShortYears{last}.year_of(static_cast<unsigned>(x))};
      });
    };
    return up_to(last_short_year(up_to(kLastShortYear)));
  }

  NameHint hint_;
  ColumnValues values_;
  std::span<const double> numbers_;
  corpus::DateOrder order_;
  const corpus::Team& team_;
  std::uint64_t filled_ = 0;
};

}  // namespace

std::optional<DateColumn> read_dates(NameHint hint, ColumnValues values,
                                     std::span<const double> numbers, corpus::DateOrder order,
                                     const corpus::Team& team) {
  DateReading reading = DateJudge(hint, values, numbers, order, team).best();
  // A few months have the same name in English and in another language.
  const std::uint64_t unread = team.total(values.size()) - reading.read;
  const std::vector<std::string> translated =
      unread > 0 ? with_english_months(values, team) : std::vector<std::string>();
  if (team.total(translated.size()) > 0) {
    DateReading other = DateJudge(hint, translated, numbers, order, team).best();
    if (other.read > reading.read) reading = std::move(other);
  }
  if (reading.read == 0) return {};
  return DateColumn{std::move(reading.dates), reading.is_ambiguous, reading.is_day_first};
}

}  // namespace ldatrain::lda
