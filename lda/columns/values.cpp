#include "lda/columns/values.hpp"

#include <algorithm>

namespace ldatrain::lda {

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
