#include "lda/columns/dates.hpp"

#include <algorithm>
#include <array>
#include <chrono>
#include <cmath>
#include <span>
#include <string>
#include <vector>

#include "corpus/base/strings.hpp"
#include "lda/columns/month_names.hpp"

namespace ldatrain::lda {
namespace {

constexpr std::array<std::string_view, 3> kQuarterWords = {"q", "qtr", "quarter"};
constexpr std::array<std::string_view, 6> kFillerWords = {"st", "nd", "rd", "th", "of", "fy"};
constexpr std::array<std::string_view, 11> kDateSeparators = {"-", "/",      ".",  ",",  " ", ":",
                                                              "'", "\u2019", "年", "月", "日"};

struct Numeral {
  unsigned value = 0;
  std::size_t digits = 0;
  bool is_attached = false;  ///< It follows a hyphen or an apostrophe.
};

Numeral numeral_of(std::string_view digits, bool is_attached = false) {
  return {corpus::parse_number<unsigned>(digits).value_or(0), digits.size(), is_attached};
}

/// The parts of a date as they are written, in lower case.
class DateParts {
 public:
  explicit DateParts(std::string_view text) : rest_(text) {
    while (is_sound && !rest_.empty() && !is_complete()) is_sound = take_part();
    ends_cleanly =
        rest_.empty() || std::string_view(" ,t").find(rest_.front()) != std::string_view::npos;
  }

  std::vector<Numeral> numerals;
  unsigned named_month = 0;
  bool has_quarter = false;
  bool is_sound = true;      ///< Nothing else comes among the parts.
  bool ends_cleanly = true;  ///< What follows them may be a time, and is no fourth number.

 private:
  bool is_complete() const {
    return numerals.size() >= (named_month != 0 || has_quarter ? 2U : 3U);
  }

  template <class Belongs>
  std::string_view take(Belongs belongs) {
    const auto run = rest_.substr(0, std::ranges::find_if_not(rest_, belongs) - rest_.begin());
    rest_.remove_prefix(run.size());
    return run;
  }

  bool take_part() {
    if (const auto digits = take(corpus::is_digit); !digits.empty()) return add_digits(digits);
    if (const auto word = take(corpus::is_letter); !word.empty()) return add_word(word);
    if (after_clock_ && (rest_.front() == '+' || rest_.front() == '-')) {
      rest_.remove_prefix(1);
      take([](char c) { return corpus::is_digit(c) || c == ':'; });
      return true;
    }
    const auto* const separator = std::ranges::find_if(
        kDateSeparators, [&](std::string_view sign) { return rest_.starts_with(sign); });
    if (separator == kDateSeparators.end()) return false;
    attaches_ = *separator == "-" || *separator == "'" || *separator == "\u2019";
    rest_.remove_prefix(separator->size());
    return true;
  }

  bool add_digits(std::string_view digits) {
    after_clock_ = digits.size() <= 2 && rest_.starts_with(':');
    if (after_clock_) {
      take([](char c) { return corpus::is_digit(c) || c == ':' || c == '.'; });
      return true;
    }
    const bool has_clock = digits.size() == 12 || digits.size() == 14;
    if (!numerals.empty() || (digits.size() != 8 && !has_clock)) {
      numerals.push_back(numeral_of(digits, attaches_));
      return true;
    }
    numerals = {numeral_of(digits.substr(0, 4)), numeral_of(digits.substr(4, 2)),
                numeral_of(digits.substr(6, 2))};
    return !has_clock || (digits.substr(8, 2) < "24" && digits.substr(10, 2) < "60");
  }

  bool add_word(std::string_view word) {
    if (const unsigned month = english_month(word); month != 0) {
      if (named_month == 0) named_month = month;  // The first of "Apr-Jun".
      after_clock_ = false;
      return true;
    }
    if (std::ranges::count(kQuarterWords, word) != 0) return has_quarter = true;
    const bool is_zone = after_clock_ && word.size() <= 4;
    const bool marks_month = word == "m" && numerals.size() == 1 && !rest_.empty();  // 1990M03
    return is_zone || marks_month || is_english_weekday(word) ||
           std::ranges::count(kFillerWords, word) != 0;
  }

  std::string_view rest_;
  bool after_clock_ = false;
  bool attaches_ = false;
};

std::optional<Date> if_real(Date date) {
  namespace chrono = std::chrono;
  if (date.year < 1000 || date.year >= 2200 || date.month > 12 || date.day > 31 || date.quarter > 4)
    return {};
  const auto day = chrono::year(date.year) / chrono::month(std::max(date.month, 1U)) /
                   chrono::day(std::max(date.day, 1U));
  return day.ok() ? std::optional(date) : std::nullopt;
}

/// Whether the parts say enough for two digits to be a year: 3/90 and "March 12" do not.
bool allows_short_year(const DateParts& parts) {
  if (!parts.ends_cleanly) return false;
  if (parts.named_month != 0) return parts.numerals.size() == 2 || parts.numerals[0].is_attached;
  return parts.has_quarter || parts.numerals.size() == 3;
}

std::optional<Date> assemble_date(DateParts parts, bool day_first, ShortYears short_years) {
  std::vector<Numeral>& numerals = parts.numerals;
  const bool is_short = numerals.front().digits != 4 && numerals.back().digits != 4;
  if (is_short && (short_years.last == 0 || !allows_short_year(parts))) return {};
  const bool short_first = parts.has_quarter ? numerals.front().digits == 2
                                             : short_years.come_first && parts.named_month == 0;
  if (is_short ? !short_first : numerals.front().digits != 4) {
    std::ranges::reverse(numerals);
    if (numerals.size() == 3 && !day_first) std::swap(numerals[1], numerals[2]);
  }
  if (is_short && numerals[0].digits != 2) return {};
  if (parts.named_month != 0) numerals.insert(numerals.begin() + 1, {parts.named_month});
  const auto is_zero = [](const Numeral& numeral) { return numeral.value == 0; };
  if (std::ranges::any_of(std::span(numerals).subspan(1), is_zero)) return {};
  if (parts.has_quarter && (numerals.size() != 2 || parts.named_month != 0)) return {};
  numerals.resize(3);
  const int year =
      is_short ? short_years.year_of(numerals[0].value) : static_cast<int>(numerals[0].value);
  return if_real(parts.has_quarter ? Date{year, 0, 0, numerals[1].value}
                                   : Date{year, numerals[1].value, numerals[2].value});
}

}  // namespace

std::optional<Date> parse_date(std::string_view text, bool day_first, ShortYears short_years) {
  std::string lower = corpus::ascii_lower(corpus::trim(text));
  if (lower.starts_with('-')) return {};
  if (lower.find('.') != std::string::npos && corpus::parse_number<double>(lower)) {
    // pandas writes the years of a column with gaps as 1990.0. Any other decimal is no date.
    if (!lower.ends_with(".0")) return {};
    lower.resize(lower.size() - 2);
  }
  DateParts parts(lower);
  if (!parts.is_sound || parts.numerals.empty()) return {};
  return assemble_date(std::move(parts), day_first, short_years);
}

std::optional<Date> date_of_day(double days) {
  namespace chrono = std::chrono;
  if (std::isnan(days) || std::abs(days) > 1e6) return {};
  const chrono::year_month_day date{
      chrono::sys_days(chrono::days(static_cast<int>(std::floor(days))))};
  return if_real({int{date.year()}, unsigned{date.month()}, unsigned{date.day()}});
}

}  // namespace ldatrain::lda
