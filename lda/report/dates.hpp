#pragma once

#include <optional>
#include <string_view>

namespace ldatrain::lda {

struct Date {
  int year;
  unsigned month = 0;  ///< From 1; 0 if it is not given.
  unsigned day = 0;    ///< Likewise.

  bool operator==(const Date&) const = default;
};

/// Reads a year from 1000 to 2199, or a date in one: 1990-03, 1990-03-12, 19900312, 12.3.1990,
/// 3/12/1990, or with the month's English name. A time may follow. `day_first` settles 3/12.
std::optional<Date> parse_date(std::string_view text, bool day_first);

}  // namespace ldatrain::lda
