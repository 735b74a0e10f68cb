#include "corpus/formats/office/serial_dates.hpp"

#include <fmt/format.h>

#include <chrono>
#include <cmath>

#include "corpus/base/strings.hpp"

namespace ldatrain::corpus {

bool is_built_in_date_format(std::uint32_t id) {
  // The later ranges are those of East Asian and Thai editions.
  return (id >= 14 && id <= 22) || id == 45 || id == 47 || (id >= 27 && id <= 36) ||
         (id >= 50 && id <= 58) || (id >= 71 && id <= 81 && id != 79);
}

bool is_date_format(std::string_view code) {
  bool is_date = false;
  while (!code.empty() && code.front() != ';') {
    const char c = to_lower(code.front());
    code.remove_prefix(1);
    if (c == '"') {
      take_until(code, '"');
    } else if (c == '[') {
      const std::string inside = ascii_lower(take_until(code, ']'));
      if (!inside.empty() && inside.find_first_not_of("hms") == std::string::npos) return false;
    } else if ((c == '\\' || c == '_' || c == '*') && !code.empty()) {
      code.remove_prefix(1);
    } else if (c == '#' || c == '?') {
      return false;
    } else if (c == 'y' || c == 'm' || c == 'd' || c == 'h' || c == 's') {
      is_date = true;
    }
  }
  return is_date;
}

std::optional<std::string> date_of_serial(double serial, bool from_1904) {
  namespace chrono = std::chrono;
  constexpr double kYear10000 = 2'958'466;
  if (std::isnan(serial) || serial < 0 || serial >= kYear10000) return std::nullopt;
  constexpr std::int64_t kDay = 86'400;
  const std::int64_t seconds = std::llround(serial * kDay);
  const std::int64_t day = seconds / kDay;
  std::string time =
      fmt::format("{:02}:{:02}:{:02}", seconds % kDay / 3600, seconds % 3600 / 60, seconds % 60);
  if (day == 0) return time;
  // The 1900 system counts a 29 February 1900, which did not exist, as its day 60.
  const chrono::sys_days epoch =
      from_1904 ? chrono::year(1904) / 1 / 1 : chrono::year(1899) / 12 / (day < 60 ? 31 : 30);
  const chrono::year_month_day date(epoch + chrono::days(day));
  return fmt::format("{}-{:02}-{:02}{}", static_cast<int>(date.year()),
                     static_cast<unsigned>(date.month()), static_cast<unsigned>(date.day()),
                     seconds % kDay == 0 ? "" : " " + time);
}

}  // namespace ldatrain::corpus
