#include "lda/effects/design.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <numeric>
#include <utility>

#include "corpus/base/error.hpp"
#include "corpus/base/log.hpp"

namespace ldatrain::lda {
namespace {

using corpus::in_quotes;
using Kind = Covariate::Kind;

/// With fewer clusters, a level's robust error would be far too small.
constexpr std::size_t kFewestOfLevel = 3;
constexpr std::size_t kMostLevels = 300;

}  // namespace

Design::Design(const Study& study, std::vector<Covariate> covariates)
    : clusters_(source_numbers(study)) {
  for (Covariate& covariate : covariates) blocks_.push_back({std::move(covariate)});
  drop_missing(study);
  // Dropping one column's rare levels can make a level of another column rare.
  while (std::ranges::any_of(blocks_, [&](const Block& block) {
    return block.covariate.kind == Kind::kCategory && drop_rare_levels(block.covariate);
  })) {
  }
  for (Block& block : blocks_) lay_out(block);
  for (Contrast& contrast : contrasts_) contrast.weights.resize(width_);
  if (cluster_count() < width_ + 2) {
    throw corpus::InputError(
        fmt::format("{} documents are too few for {} coefficients; name fewer columns",
                    cluster_count(), width_));
  }
}

void Design::drop_missing(const Study& study) {
  const std::size_t all = study.documents.documents();
  for (std::size_t d = 0; d < all; ++d) {
    if (study.documents.length(d) > 0) documents_.push_back(d);
  }
  if (documents_.size() < all)
    logger().warn("left out {} of {} rows, which have no words", all - documents_.size(), all);
  for (const Block& block : blocks_) {
    const Covariate& covariate = block.covariate;
    const std::size_t missing =
        std::erase_if(documents_, [&](std::size_t d) { return std::isnan(covariate.values[d]); });
    if (documents_.empty()) {
      throw corpus::InputError(
          fmt::format("no document is left that has words and a value of {}; choose other columns",
                      in_quotes(covariate.name)));
    }
    if (missing > 0) {
      logger().warn("left out {} of {} rows, in which {} is missing", missing, all,
                    in_quotes(covariate.name));
    }
  }
}

bool Design::drop_rare_levels(const Covariate& covariate) {
  const auto level_of = [&](std::size_t d) {
    return static_cast<std::size_t>(covariate.values[d]);
  };
  std::vector<std::size_t> sizes(covariate.levels.size());
  std::vector<std::size_t> last(sizes.size());  // each level's last cluster, from 1
  for (const std::size_t d : documents_)
    sizes[level_of(d)] +=
        std::exchange(last[level_of(d)], clusters_[d] + 1) <= clusters_[d] ? 1 : 0;
  const auto is_rare = [&](std::size_t d) { return sizes[level_of(d)] < kFewestOfLevel; };
  const std::size_t levels = sizes.size() - std::ranges::count(sizes, 0);
  const std::size_t kept = std::ranges::count_if(sizes, [](auto n) { return n >= kFewestOfLevel; });
  const std::size_t rare = std::ranges::count_if(documents_, is_rare);
  if (kept > kMostLevels || (levels > 1 && 4 * rare > documents_.size())) {
    throw corpus::InputError(fmt::format(
        "{} has {} levels, more than {} documents can bear: there may be {}, and each needs {} "
        "documents; group its values, or choose another column",
        in_quotes(covariate.name), levels, cluster_count(), kMostLevels, kFewestOfLevel));
  }
  if (rare == 0 || levels == 1) return false;
  logger().warn("left out {} rows, whose {} levels of {} have fewer than {} documents each", rare,
                levels - kept, in_quotes(covariate.name), kFewestOfLevel);
  std::erase_if(documents_, is_rare);
  return true;
}

void Design::lay_out(Block& block) {
  const Covariate& covariate = block.covariate;
  std::vector<double> values;
  values.reserve(documents_.size());
  for (const std::size_t d : documents_) values.push_back(covariate.values[d]);
  const auto [least, most] = std::ranges::minmax(values);
  if (least == most) {
    throw corpus::InputError(fmt::format(
        "{} is constant in the {} rows that are used, so it has no effect; leave it out",
        in_quotes(covariate.name), documents_.size()));
  }
  block.first = width_;
  block.least = least;
  block.range = most - least;
  if (covariate.kind == Kind::kCategory) {
    add_levels(block);
  } else if (covariate.kind == Kind::kTrend) {
    add_trend(block, block.spline.emplace(std::move(values)));
  } else {
    add_contrast(covariate.name, width_++, std::array{1 / block.range});
  }
}

/// Numbers the levels that are left from 0. Each but the first has a column.
void Design::add_levels(Block& block) {
  Covariate& covariate = block.covariate;
  std::vector<double> places(covariate.levels.size(), NAN);
  for (const std::size_t d : documents_) places[static_cast<std::size_t>(covariate.values[d])] = 0;
  double next = 0;
  std::string baseline;
  for (std::size_t level = 0; level < places.size(); ++level) {
    if (std::isnan(places[level])) continue;
    places[level] = next++;
    if (places[level] > 0) {
      add_contrast(fmt::format("{}={}", covariate.name, covariate.levels[level]), width_++,
                   std::array{1.0});
      contrasts_.back().baseline = baseline;
    } else {
      baseline = covariate.levels[level];
      logger().info("the levels of {} are compared with {}", in_quotes(covariate.name),
                    in_quotes(baseline));
    }
  }
  for (const std::size_t d : documents_)
    covariate.values[d] = places[static_cast<std::size_t>(covariate.values[d])];
}

/// A spline's coefficients say little, so the terms are the slope of the straight line that fits
/// the curve best, and the curve's height at each knot over that at the first.
void Design::add_trend(const Block& block, const NaturalSpline& spline) {
  const Covariate& covariate = block.covariate;
  double mean = 0;
  for (const std::size_t d : documents_) mean += covariate.values[d] - block.least;
  mean = block.least + (mean / static_cast<double>(documents_.size()));
  std::vector<double> basis(spline.size());
  std::vector<double> slopes(spline.size());
  double squares = 0;
  for (const std::size_t d : documents_) {
    const double distance = covariate.values[d] - mean;
    spline.evaluate(covariate.values[d], basis);
    for (std::size_t j = 0; j < basis.size(); ++j) slopes[j] += distance * basis[j];
    squares += distance * distance;
  }
  for (double& slope : slopes) slope /= squares;
  add_contrast(covariate.name, width_, slopes);
  if (spline.size() > 1) {
    const std::string start = covariate.label_of(block.least);
    logger().info("the trend of {} is compared with its start, at {}", in_quotes(covariate.name),
                  start);
    for (const double knot : std::span(spline.knots()).subspan(1)) {
      spline.evaluate(knot, basis);
      add_contrast(fmt::format("{}@{}", covariate.name, covariate.label_of(knot)), width_, basis);
      contrasts_.back().is_height = true;
      contrasts_.back().baseline = start;
    }
  }
  width_ += spline.size();
}

void Design::add_contrast(std::string name, std::size_t first, std::span<const double> weights) {
  std::vector<double> all(first);
  all.insert(all.end(), weights.begin(), weights.end());
  contrasts_.push_back({std::move(name), std::move(all)});
}

std::size_t Design::cluster_count() const {
  std::size_t count = 0;
  for (std::size_t row = 0; row < documents_.size(); ++row)
    count += row == 0 || cluster_of(row) != cluster_of(row - 1) ? 1 : 0;
  return count;
}

void Design::fill_row(std::size_t row, std::span<double> out) const {
  std::ranges::fill(out, 0);
  out[0] = 1;
  for (const Block& block : blocks_) {
    const double value = block.covariate.values[documents_[row]];
    if (block.spline) {
      block.spline->evaluate(value, out.subspan(block.first));
    } else if (block.covariate.kind == Kind::kNumber) {
      out[block.first] = (value - block.least) / block.range;
    } else if (value > 0) {
      out[block.first + static_cast<std::size_t>(value) - 1] = 1;
    }
  }
}

const std::string& Design::owner_of(std::size_t column) const {
  return std::prev(std::ranges::upper_bound(blocks_, column, {}, &Block::first))->covariate.name;
}

}  // namespace ldatrain::lda
