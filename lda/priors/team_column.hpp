#pragma once

#include <string>
#include <utility>
#include <vector>

#include "corpus/base/documents.hpp"

namespace ldatrain::lda {

/// The column of the whole team's documents. All members call it together.
inline corpus::Column team_column(corpus::Column column, const corpus::Team& team) {
  if (team.size() == 1) return column;
  std::string own;
  corpus::pack(own, std::exchange(column.codes, {}));
  for (const std::string& value : std::exchange(column.values, {})) corpus::pack(own, value);
  for (const std::string& message : team.gather(own)) {
    std::string_view rest = message;
    const auto codes = corpus::unpack<std::vector<double>>(rest);
    column.codes.insert(column.codes.end(), codes.begin(), codes.end());
    while (!rest.empty()) column.values.push_back(corpus::unpack<std::string>(rest));
  }
  return column;
}

}  // namespace ldatrain::lda
