#include "lda/columns/typed_column.hpp"

#include <cmath>

#include "corpus/base/strings.hpp"

namespace ldatrain::lda {

TypedColumn type_column(std::string_view name, ColumnValues values, const corpus::Team& team) {
  Numbers numbers;
  numbers.reserve(values.size());
  std::uint64_t filled = 0;
  for (const std::string& value : values) {
    const double x = corpus::parse_number<double>(corpus::trim(value)).value_or(NAN);
    numbers.push_back(std::isfinite(x) ? x : NAN);
    filled += is_placeholder(value) ? 0 : 1;
  }
  if (std::optional<Dates> dates = read_dates(name, values, numbers, team))
    return std::move(*dates);

  // Larger numbers are ids, whose digits a double does not hold.
  constexpr double kLargest = 1e15;
  for (double& x : numbers) x = std::abs(x) < kLargest ? x : NAN;
  filled = team.total(filled);
  if (are_most(team_count(numbers, team), filled)) return numbers;
  return read_categories(values, team);
}

}  // namespace ldatrain::lda
