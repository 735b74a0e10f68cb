#include "lda/effects/used_rows.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <set>
#include <unordered_map>
#include <utility>

#include "corpus/base/error.hpp"
#include "corpus/base/log.hpp"
#include "lda/columns/column_names.hpp"
#include "lda/columns/typed_column.hpp"

namespace ldatrain::lda {
namespace {

using corpus::in_quotes;
using Documents = std::vector<std::size_t>;

/// The sources that a level needs, to have a spread of its own.
constexpr std::size_t kFewestOfLevel = 3;
constexpr std::size_t kMostLevels = 300;
constexpr std::size_t kFewestClusters = 4;

void drop_missing(const Covariate& covariate, Documents& documents) {
  const std::size_t missing =
      std::erase_if(documents, [&](std::size_t d) { return std::isnan(covariate.values[d]); });
  if (documents.empty()) {
    throw corpus::InputError(
        fmt::format("no document is left that has words and a value of {}; choose other columns",
                    in_quotes(covariate.name)));
  }
  if (missing == 0) return;
  logger().warn("left out {} of {} rows, in which {} is missing", missing, covariate.values.size(),
                in_quotes(covariate.name));
}

/// True if it dropped any.
bool drop_rare_levels(const Covariate& covariate, std::span<const std::size_t> sources,
                      Documents& documents) {
  if (covariate.kind != Covariate::Kind::kCategory) return false;
  const auto level_of = [&](std::size_t d) {
    return static_cast<std::size_t>(covariate.values[d]);
  };
  std::vector<std::size_t> sizes(covariate.levels.size());
  std::vector<std::size_t> last(sizes.size());  // each level's last source, from 1
  for (const std::size_t d : documents)
    sizes[level_of(d)] += std::exchange(last[level_of(d)], sources[d] + 1) <= sources[d] ? 1 : 0;
  const auto is_rare = [&](std::size_t d) { return sizes[level_of(d)] < kFewestOfLevel; };
  const std::size_t levels = sizes.size() - std::ranges::count(sizes, 0);
  const std::size_t kept = std::ranges::count_if(sizes, [](auto n) { return n >= kFewestOfLevel; });
  const std::size_t rare = std::ranges::count_if(documents, is_rare);
  if (kept > kMostLevels || (levels > 1 && 4 * rare > documents.size())) {
    throw corpus::InputError(fmt::format(
        "{} has {} levels, more than {} documents can bear: there may be {}, and each needs {} "
        "documents; group its values, or choose another column",
        in_quotes(covariate.name), levels, std::reduce(sizes.begin(), sizes.end()), kMostLevels,
        kFewestOfLevel));
  }
  if (covariate.has_chosen_baseline && sizes.front() < kFewestOfLevel) {
    throw corpus::InputError(fmt::format(
        "the baseline {} of {} has fewer than {} documents; choose another",
        in_quotes(covariate.levels.front()), in_quotes(covariate.name), kFewestOfLevel));
  }
  if (rare == 0 || levels == 1) return false;
  logger().warn("left out {} rows, whose {} levels of {} have fewer than {} documents each", rare,
                levels - kept, in_quotes(covariate.name), kFewestOfLevel);
  std::erase_if(documents, is_rare);
  return true;
}

void keep_rows(Covariate& covariate, const Documents& documents) {
  std::vector<double> values;
  values.reserve(documents.size());
  for (const std::size_t d : documents) values.push_back(covariate.values[d]);
  if (covariate.kind == Covariate::Kind::kCategory) {
    std::vector<double> places(covariate.levels.size(), NAN);
    for (const double value : values) places[static_cast<std::size_t>(value)] = 0;
    std::vector<std::string> levels;
    for (std::size_t level = 0; level < places.size(); ++level) {
      if (std::isnan(places[level])) continue;
      places[level] = static_cast<double>(levels.size());
      levels.push_back(covariate.levels[level]);
    }
    for (double& value : values) value = places[static_cast<std::size_t>(value)];
    covariate.levels = std::move(levels);
  }
  covariate.values = std::move(values);
}

/// The number of levels of `finer`, if it nests the covariate; else 0.
std::size_t nesting_levels(const Column& finer, const Covariate& covariate, const UsedRows& rows) {
  struct Level {
    double value;
    std::size_t rows = 0;
    bool is_mixed = false;
  };
  std::unordered_map<double, Level> levels;
  for (std::size_t row = 0; row < rows.size(); ++row) {
    const double code = finer.codes[rows.documents[row]];
    if (std::isnan(code)) continue;
    Level& level = levels.try_emplace(code, Level{covariate.values[row]}).first->second;
    ++level.rows;
    level.is_mixed |= level.value != covariate.values[row];
    if (2 * levels.size() > rows.clusters()) return 0;
  }
  std::size_t nested = 0;
  std::set<double> values;
  for (const auto& [code, level] : levels) {
    nested += level.is_mixed ? 0 : level.rows;
    values.insert(level.value);
  }
  // A few authors may have changed their party.
  return 10 * nested >= 9 * rows.size() && levels.size() > values.size() ? levels.size() : 0;
}

}  // namespace

UsedRows choose_rows(const Study& study, std::span<Covariate> covariates,
                     const Covariate* cluster) {
  UsedRows rows;
  Documents& documents = rows.documents;
  const std::size_t all = study.documents.documents();
  for (std::size_t d = 0; d < all; ++d) {
    if (study.documents.length(d) > 0) documents.push_back(d);
  }
  if (documents.size() < all)
    logger().warn("left out {} of {} rows, which have no words", all - documents.size(), all);
  for (const Covariate& covariate : covariates) drop_missing(covariate, documents);
  if (cluster != nullptr) drop_missing(*cluster, documents);
  std::vector<std::size_t> clusters = source_numbers(study);
  // Dropping one column's rare levels can make a level of another column rare.
  while (std::ranges::any_of(covariates, [&](const Covariate& covariate) {
    return drop_rare_levels(covariate, clusters, documents);
  })) {
  }
  if (cluster != nullptr) {
    for (const std::size_t d : documents)
      clusters[d] = static_cast<std::size_t>(cluster->values[d]);
    std::ranges::stable_sort(documents, {}, [&](std::size_t d) { return clusters[d]; });
  }
  for (std::size_t row = 0; row < documents.size(); ++row) {
    if (row == 0 || clusters[documents[row]] != clusters[documents[row - 1]])
      rows.starts.push_back(row);
  }
  rows.starts.push_back(documents.size());
  if (cluster != nullptr && rows.clusters() < kFewestClusters) {
    throw corpus::InputError(
        fmt::format("{} makes too few clusters: there are {}, and an error needs {}; cluster by a "
                    "finer column",
                    in_quotes(cluster->name), rows.clusters(), kFewestClusters));
  }
  for (Covariate& covariate : covariates) keep_rows(covariate, documents);
  return rows;
}

void warn_of_nesting(std::span<const Column> columns, std::span<const Covariate> covariates,
                     const UsedRows& rows) {
  for (const Covariate& covariate : covariates) {
    const Column* coarsest = nullptr;
    std::size_t fewest = rows.clusters();
    for (const Column& column : columns) {
      const bool has_groups =
          column.type == ColumnType::kCategory ||
          (column.type == ColumnType::kNumber && names_code(column.name) == true);
      if (!is_typed(column) || !has_groups || column.name == covariate.name) continue;
      const std::size_t levels = nesting_levels(column, covariate, rows);
      if (levels < kFewestClusters || levels >= fewest) continue;
      coarsest = &column;
      fewest = levels;
    }
    if (coarsest == nullptr) continue;
    logger().warn(
        "{} is the same within each of the {} levels of {}, so the documents are not "
        "independent, and the p values may be far too small; cluster by {}",
        in_quotes(covariate.name), fewest, in_quotes(coarsest->name), in_quotes(coarsest->name));
  }
}

}  // namespace ldatrain::lda
