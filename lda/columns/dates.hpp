#pragma once

#include <optional>
#include <string_view>

namespace ldatrain::lda {

/// Its year is from 1000 to 2199.
struct Date {
  int year;
  unsigned month = 0;    ///< From 1; 0 if it is not given.
  unsigned day = 0;      ///< Likewise.
  unsigned quarter = 0;  ///< From 1, if it is given in place of the month.

  bool operator==(const Date&) const = default;
};

/// How to read a year of two digits.
struct ShortYears {
  int last = 0;             ///< They are the hundred years up to this one; 0: they are refused.
  bool come_first = false;  ///< 11-04-15 is in 2011.

  int year_of(unsigned digits) const { return last - ((last - static_cast<int>(digits)) % 100); }
};

/// Reads a year, or a date in one: 1990-03, 1990-03-12, 19900312, 12.3.1990, 3/12/1990, 1990Q1, or
/// with the month's English name. A time of day is passed over. `day_first` settles 3/12.
std::optional<Date> parse_date(std::string_view text, bool day_first, ShortYears short_years = {});

/// The day that is `days` after the start of 1970.
std::optional<Date> date_of_day(double days);

}  // namespace ldatrain::lda
