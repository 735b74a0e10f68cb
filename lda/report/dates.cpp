#include "lda/report/dates.hpp"

#include <algorithm>
#include <array>
#include <chrono>
#include <span>
#include <vector>

#include "corpus/base/strings.hpp"

namespace ldatrain::lda {
namespace {

constexpr std::array<std::string_view, 12> kMonthNames = {
    "january", "february", "march",     "april",   "may",      "june",
    "july",    "august",   "september", "october", "november", "december"};
constexpr std::array<std::string_view, 7> kWeekdayNames = {
    "monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday"};
constexpr std::array<std::string_view, 4> kOrdinalEndings = {"st", "nd", "rd", "th"};

/// From 1, the name that `word` is or abbreviates; 0 for none.
unsigned number_of_name(std::string_view word, std::span<const std::string_view> names) {
  const auto at = std::ranges::find_if(names, [&](auto name) { return name.starts_with(word); });
  return word.size() < 3 || at == names.end() ? 0 : static_cast<unsigned>(at - names.begin()) + 1;
}

struct DateFields {
  std::vector<unsigned> numbers;
  unsigned named_month = 0;
};

/// The first three fields of `text`; none if something else comes among them.
DateFields date_fields(std::string_view text) {
  const auto is_digit = [](char c) { return c >= '0' && c <= '9'; };
  const auto is_letter = [](char c) { return c >= 'a' && c <= 'z'; };
  const auto take = [&](auto belongs) {
    const auto run = text.substr(0, std::ranges::find_if_not(text, belongs) - text.begin());
    text.remove_prefix(run.size());
    return run;
  };
  DateFields fields;
  while (!text.empty() && fields.numbers.size() < (fields.named_month == 0 ? 3U : 2U)) {
    if (const std::string_view digits = take(is_digit); !digits.empty()) {
      const unsigned number = corpus::parse_number<unsigned>(digits).value_or(0);
      if (digits.size() == 8 && fields.numbers.empty()) {
        fields.numbers = {number / 10000, number / 100 % 100, number % 100};
      } else {
        fields.numbers.push_back(number);
      }
    } else if (const std::string_view word = take(is_letter); !word.empty()) {
      const unsigned month = number_of_name(word, kMonthNames);
      if (month != 0) fields.named_month = month;
      if (month == 0 && number_of_name(word, kWeekdayNames) == 0 &&
          std::ranges::count(kOrdinalEndings, word) == 0) {
        return {};
      }
    } else if (take([](char c) {
                 return std::string_view("-/., ").find(c) != std::string_view::npos;
               }).empty()) {
      return {};
    }
  }
  return fields;
}

bool is_year(unsigned number) { return number >= 1000 && number < 2200; }

}  // namespace

std::optional<Date> parse_date(std::string_view text, bool day_first) {
  const std::string lower = corpus::ascii_lower(corpus::trim(text));
  // pandas writes the years of a column with gaps as 1990.0.
  const bool whole = lower.size() == 6 && lower.ends_with(".0");
  // A decimal number is no year and month.
  if (!whole && lower.find('.') != std::string::npos && corpus::parse_number<double>(lower))
    return {};
  auto [numbers, named_month] =
      date_fields(std::string_view(lower).substr(0, whole ? 4 : lower.size()));
  if (numbers.empty() || lower.starts_with('-')) return {};
  if (!is_year(numbers.front())) {
    std::ranges::reverse(numbers);
    if (numbers.size() == 3 && !day_first) std::swap(numbers[1], numbers[2]);
  }
  if (named_month != 0) numbers.insert(numbers.begin() + 1, named_month);
  const std::size_t given = numbers.size();
  numbers.resize(3, 1);
  if (!is_year(numbers[0]) || numbers[1] > 12 || numbers[2] > 31) return {};
  const auto year = static_cast<int>(numbers[0]);
  if (!(std::chrono::year(year) / std::chrono::month(numbers[1]) / std::chrono::day(numbers[2]))
           .ok()) {
    return {};
  }
  return Date{year, given > 1 ? numbers[1] : 0, given > 2 ? numbers[2] : 0};
}

}  // namespace ldatrain::lda
