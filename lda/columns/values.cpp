#include "lda/columns/values.hpp"

#include <algorithm>
#include <array>

#include "corpus/base/strings.hpp"

namespace ldatrain::lda {
namespace {

constexpr std::array<std::string_view, 10> kMissingMarks = {"",     "na",  "n/a",  "n.a.", "#n/a",
                                                            "<na>", "nan", "null", "nat",  "\\n"};
constexpr std::array<std::string_view, 9> kPlaceholders = {
    "none", "unknown", "missing", "undated", "n.d.", "-", "--", ".", "?"};

bool is_among_marks(std::string_view value, std::span<const std::string_view> marks) {
  value = corpus::trim(value);
  return std::ranges::any_of(marks, [&](std::string_view mark) {
    return std::ranges::equal(value, mark, {}, corpus::to_lower);
  });
}

}  // namespace

bool is_missing(std::string_view value) {
  // Nat and Nan are people, but NaT is pandas' missing time.
  return value != "Nat" && value != "Nan" && is_among_marks(value, kMissingMarks);
}

bool is_placeholder(std::string_view value) {
  return is_among_marks(value, kMissingMarks) || is_among_marks(value, kPlaceholders);
}

Extent team_extent(std::span<const double> numbers, const corpus::Team& team) {
  Extent extent;
  for (const double x : numbers) extent = {std::fmin(extent.least, x), std::fmax(extent.most, x)};
  std::string packed;
  corpus::pack(packed, extent);
  for (const std::string& message : team.gather(packed)) {
    std::string_view rest = message;
    const auto other = corpus::unpack<Extent>(rest);
    extent = {std::min(extent.least, other.least), std::max(extent.most, other.most)};
  }
  return extent;
}

std::uint64_t team_count(std::span<const double> numbers, const corpus::Team& team) {
  return team.total(std::ranges::count_if(numbers, [](double x) { return !std::isnan(x); }));
}

}  // namespace ldatrain::lda
