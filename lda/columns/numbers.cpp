#include "lda/columns/numbers.hpp"

#include <algorithm>
#include <array>
#include <string>

#include "corpus/base/strings.hpp"

namespace ldatrain::lda {
namespace {

/// The size of the mark for thousands that `text` starts with, or 0.
std::size_t thousands_mark(std::string_view text, char decimal_mark) {
  constexpr std::array<std::string_view, 7> kMarks = {",",      ".",      " ",     "'",
                                                      "\u2019", "\u00a0", "\u202f"};
  for (const std::string_view mark : kMarks) {
    if (mark.front() != decimal_mark && text.starts_with(mark)) return mark.size();
  }
  return 0;
}

double number_with(std::string_view text, char decimal_mark) {
  constexpr std::size_t kLongestNumber = 60;
  text = corpus::trim(text);
  if (text.size() > kLongestNumber) return NAN;
  const auto take_digits = [&] {
    const std::string_view digits(text.begin(), std::ranges::find_if_not(text, corpus::is_digit));
    text.remove_prefix(digits.size());
    return digits;
  };
  std::string plain;
  for (const std::string_view sign : {"-", "\u2212", "+"}) {
    if (!text.starts_with(sign)) continue;
    plain = sign == "+" ? "" : "-";
    text.remove_prefix(sign.size());
    break;
  }
  const std::string_view first = take_digits();
  plain += first;
  while (const std::size_t size = thousands_mark(text, decimal_mark)) {
    text.remove_prefix(size);
    const std::string_view group = take_digits();
    if (group.size() != 3 || first.empty() || first.size() > 3 || first[0] == '0') return NAN;
    plain += group;
  }
  if (text.starts_with(decimal_mark)) {
    plain += '.';
    text.remove_prefix(1);
  }
  const double x = corpus::parse_number<double>(plain += text).value_or(NAN);
  return std::isfinite(x) ? x : NAN;
}

}  // namespace

NumberColumn read_numbers(ColumnValues values, const corpus::Team& team) {
  const auto read_with = [&](char decimal_mark) {
    std::vector<double> numbers(values.size());
    std::ranges::transform(values, numbers.begin(), [&](const std::string& text) {
      return number_with(text, decimal_mark);
    });
    return numbers;
  };
  NumberColumn column{read_with('.')};
  const auto has_comma = [](const std::string& text) {
    return text.find(',') != std::string::npos;
  };
  if (team.total(std::ranges::count_if(values, has_comma)) == 0) return column;
  std::vector<double> other = read_with(',');
  const std::uint64_t with_points = team_count(column.numbers, team);
  const std::uint64_t with_commas = team_count(other, team);
  if (with_commas > with_points) return {std::move(other)};
  std::uint64_t differences = 0;
  for (std::size_t d = 0; d < other.size(); ++d)
    differences += std::abs(other[d] - column.numbers[d]) > 0 ? 1 : 0;
  column.is_ambiguous = team.total(differences) > 0 && with_commas == with_points;
  return column;
}

}  // namespace ldatrain::lda
