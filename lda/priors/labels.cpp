#include "lda/priors/labels.hpp"

#include <algorithm>
#include <cmath>
#include <map>

#include "corpus/base/error.hpp"
#include "corpus/base/log.hpp"
#include "corpus/base/strings.hpp"
#include "lda/columns/categories.hpp"
#include "lda/columns/typed_column.hpp"
#include "lda/priors/team_column.hpp"

namespace ldatrain::lda {
namespace {

void warn_of_lone_labels(const Labels& labels) {
  const DocumentFeatures& features = labels.features.of_team;
  std::vector<std::uint64_t> documents(labels.names.size());
  for (std::size_t d = 0; d < features.row_of.size(); ++d) {
    for (const Feature label : features.of(d)) ++documents[label.column];
  }
  std::vector<std::string> lone;
  for (std::size_t j = 0; j < documents.size(); ++j) {
    if (documents[j] == 1) lone.push_back(labels.names[j]);
  }
  if (lone.empty()) return;
  logger().warn(
      "model.labels: only one document has each of {} of the {} labels, so their topics are just "
      "its words; check their spelling, or group them: {}",
      lone.size(), documents.size(), corpus::quoted_list(lone));
}

}  // namespace

Labels read_labels(const std::string& name, std::span<const Column> columns,
                   const corpus::Team& team) {
  const Column cells = team_column(find_column(name, columns), team);
  Column single{cells.name, {}};
  std::vector<std::size_t> ends;
  for (std::string_view cell : cells.values) {
    while (!cell.empty()) single.values.emplace_back(corpus::take_until(cell, ';'));
    ends.push_back(single.values.size());
  }
  read_categories(single, corpus::Team::alone());
  if (single.levels.size() < 2) {
    throw corpus::InputError(fmt::format(
        "model.labels: {} {}; choose a column with 2 to {} different labels",
        corpus::in_quotes(cells.name),
        single.levels.empty() ? "has no labels, or too many" : "is constant", kMostSpellings));
  }
  Labels labels{single.levels, {{}, static_cast<std::uint32_t>(single.levels.size())}};
  DocumentFeatures& features = labels.features.of_team;
  std::map<std::vector<std::uint32_t>, std::uint32_t> rows;
  for (std::size_t d = 0, i = 0; d < ends.size(); ++d) {
    std::vector<std::uint32_t> own;
    for (; i < ends[d]; ++i) {
      if (!std::isnan(single.codes[i])) own.push_back(static_cast<std::uint32_t>(single.codes[i]));
    }
    std::ranges::sort(own);
    own.erase(std::ranges::unique(own).begin(), own.end());
    const auto [row, is_new] = rows.try_emplace(own, features.rows());
    features.row_of.push_back(row->second);
    if (!is_new) continue;
    for (const std::uint32_t label : own) features.entries.push_back({label, 1});
    features.offsets.push_back(features.entries.size());
  }
  warn_of_lone_labels(labels);
  return labels;
}

}  // namespace ldatrain::lda
