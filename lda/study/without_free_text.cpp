#include "lda/study/without_free_text.hpp"

#include <cmath>

namespace ldatrain::lda {

corpus::Column without_free_text(corpus::Column column, const corpus::Team& team) {
  constexpr std::uint64_t kFewestOfLabel = 3;
  const bool is_category = column.type == corpus::ColumnType::kCategory;
  std::vector<std::uint64_t> sizes(column.levels.size());
  for (const double code : column.codes) {
    if (is_category && !std::isnan(code)) ++sizes[static_cast<std::size_t>(code)];
  }
  team.sum(sizes);
  for (std::size_t level = 0; level < sizes.size(); ++level) {
    if (sizes[level] < kFewestOfLabel) column.levels[level] = "#" + std::to_string(level + 1);
  }
  for (std::size_t d = 0; d < column.codes.size(); ++d) {
    if (std::isnan(column.codes[d])) {
      column.values[d].clear();
    } else if (is_category) {
      column.values[d] = column.levels[static_cast<std::size_t>(column.codes[d])];
    }
  }
  return column;
}

}  // namespace ldatrain::lda
