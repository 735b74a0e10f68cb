#include "lda/effects/design.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <unordered_map>
#include <utility>

#include "corpus/base/error.hpp"

namespace ldatrain::lda {
namespace {

constexpr std::size_t kMostCoefficients = 1000;

/// The splines that a trend may have, so that its widest interaction stays within the limit.
std::size_t most_splines(std::size_t trend, std::span<const Covariate> covariates,
                         std::span<const Term> terms) {
  constexpr std::size_t kMost = 100;
  constexpr std::size_t kColumnsOfTerm = 600;
  constexpr std::size_t kOfOtherTrend = 24;
  std::size_t most = kMost;
  for (const Term& term : terms) {
    if (std::ranges::find(term, trend) == term.end()) continue;
    std::size_t room = kColumnsOfTerm;
    for (const std::size_t other : term) {
      if (other == trend) continue;
      room /= covariates[other].kind == Covariate::Kind::kTrend
                  ? kOfOtherTrend
                  : std::max<std::size_t>(covariates[other].levels.size(), 1);
    }
    most = std::min(most, room);
  }
  return std::max(most, Spline::kMostDegree + 1);
}

std::vector<double> outer_product(std::span<const double> a, std::span<const double> b) {
  std::vector<double> product;
  for (const double x : a) {
    for (const double y : b) product.push_back(x * y);
  }
  return product;
}

/// The figure of an interaction, from one of each covariate's.
Contrast joined(std::span<const Contrast* const> parts, std::vector<double> weights) {
  Contrast all{"", std::move(weights), parts.back()->is_height};
  for (const Contrast* part : parts) {
    all.name += (all.name.empty() ? "" : ":") + part->name;
    if (!part->baseline.empty())
      all.baseline += (all.baseline.empty() ? "" : " and ") + part->baseline;
  }
  if (all.is_height) all.baseline = parts.back()->baseline;
  return all;
}

}  // namespace

Design::Design(std::span<const Covariate> covariates, std::vector<Term> terms) {
  for (std::size_t i = 0; i < covariates.size(); ++i)
    bases_.emplace_back(covariates[i], most_splines(i, covariates, terms));
  for (Term& term : terms) {
    std::ranges::stable_partition(
        term, [&](std::size_t i) { return covariates[i].kind != Covariate::Kind::kTrend; });
    Block block{std::move(term), width_};
    for (const std::size_t i : block.term)
      block.width = std::min(block.width * bases_[i].width(), kMostCoefficients);
    width_ += block.width;
    if (width_ > kMostCoefficients) {
      throw corpus::InputError(fmt::format(
          "the formula has more than {} coefficients, which is the limit; name fewer columns, or "
          "group their levels",
          kMostCoefficients));
    }
    require_full_cells(block);
    blocks_.push_back(std::move(block));
  }
  const std::size_t rows = covariates.front().values.size();
  if (rows + penalty_rank() < width_ + 2) {
    throw corpus::InputError(
        fmt::format("{} documents are too few for {} coefficients; name fewer columns", rows,
                    width_ - penalty_rank()));
  }
  std::vector<double> values(covariates.size());
  std::unordered_map<std::string, std::uint32_t> known;
  std::string key;
  for (std::size_t row = 0; row < rows; ++row) {
    for (std::size_t i = 0; i < values.size(); ++i) values[i] = covariates[i].values[row];
    key.assign(reinterpret_cast<const char*>(values.data()), values.size() * sizeof(double));
    const auto [found, is_new] = known.try_emplace(key, known.size());
    pattern_of_.push_back(found->second);
    if (is_new) append_row(values, entries_);
  }
  row_size_ = entries_.size() / known.size();
}

std::vector<double> Design::times(std::span<const double> vector) const {
  std::vector<double> products(patterns());
  for (std::size_t p = 0; p < products.size(); ++p) products[p] = row_times(pattern(p), vector);
  return products;
}

void Design::require_full_cells(const Block& block) const {
  std::vector<const Covariate*> factors;
  std::size_t cells = 1;
  for (const std::size_t i : block.term) {
    if (bases_[i].covariate().kind != Covariate::Kind::kCategory) return;
    factors.push_back(&bases_[i].covariate());
    cells *= factors.back()->levels.size();
  }
  std::vector<char> is_filled(cells);
  for (std::size_t row = 0; row < factors.front()->values.size(); ++row) {
    std::size_t cell = 0;
    for (const Covariate* factor : factors)
      cell = (cell * factor->levels.size()) + static_cast<std::size_t>(factor->values[row]);
    is_filled[cell] = 1;
  }
  const std::size_t empty = std::ranges::find(is_filled, 0) - is_filled.begin();
  if (empty == cells) return;
  std::vector<std::string> parts;
  for (const Covariate* factor : factors) {
    cells /= factor->levels.size();
    parts.push_back(corpus::in_quotes(factor->name + '=' +
                                      factor->levels[empty / cells % factor->levels.size()]));
  }
  throw corpus::InputError(
      fmt::format("no document has {}, so the interaction has an empty cell; join the columns with "
                  "+, or group their levels",
                  fmt::join(parts, " and ")));
}

void Design::append_row(std::span<const double> values, std::vector<RowEntry>& entries) const {
  thread_local std::vector<RowEntry> own;
  thread_local std::vector<RowEntry> product;
  thread_local std::vector<RowEntry> longer;
  entries.push_back({0, 1});
  for (const Block& block : blocks_) {
    product.assign(1, {0, 1});
    for (const std::size_t i : block.term) {
      bases_[i].evaluate(values[i], own);
      longer.clear();
      for (const RowEntry& a : product) {
        for (const RowEntry& b : own)
          longer.push_back({(a.column * bases_[i].width()) + b.column, a.value * b.value});
      }
      product.swap(longer);
    }
    for (const RowEntry& entry : product)
      entries.push_back({block.first + entry.column, entry.value});
  }
}

std::vector<double> Design::row_at(std::span<const double> values) const {
  std::vector<RowEntry> entries;
  append_row(values, entries);
  std::vector<double> full(width_);
  for (const RowEntry& entry : entries) full[entry.column] += entry.value;
  return full;
}

std::string Design::owner_of(std::size_t column) const {
  std::vector<std::string> names;
  for (const std::size_t i :
       std::prev(std::ranges::upper_bound(blocks_, column, {}, &Block::first))->term)
    names.push_back(bases_[i].covariate().name);
  return fmt::format("{}", fmt::join(names, ":"));
}

/// A term's figure also takes from each interaction that holds the term, with the other covariates
/// at their references.
std::vector<double> Design::contrast_weights(
    const Term& term, std::span<const Contrast* const> parts,
    std::span<const std::vector<double>> references) const {
  std::vector<double> weights(width_);
  for (const Block& block : blocks_) {
    if (!std::ranges::all_of(term, [&](auto i) { return std::ranges::count(block.term, i) > 0; }))
      continue;
    std::vector<double> product = {1};
    for (const std::size_t i : block.term) {
      const std::size_t place = std::ranges::find(term, i) - term.begin();
      product = outer_product(product, place < term.size() ? parts[place]->weights : references[i]);
    }
    std::ranges::copy(product, &weights[block.first]);
  }
  return weights;
}

std::vector<Contrast> Design::contrasts() const {
  std::vector<std::vector<Contrast>> own;
  std::vector<std::vector<double>> references;
  for (const Basis& basis : bases_) {
    own.push_back(basis.contrasts());
    references.push_back(basis.reference());
  }
  std::vector<Contrast> all;
  for (const Block& block : blocks_) {
    std::vector<std::vector<const Contrast*>> choices(1);
    for (const std::size_t i : block.term) {
      for (const std::vector<const Contrast*>& chosen : std::exchange(choices, {})) {
        for (const Contrast& next : own[i]) {
          if (next.is_height && i != block.term.back()) continue;
          choices.emplace_back(chosen).push_back(&next);
        }
      }
    }
    for (const std::vector<const Contrast*>& parts : choices) {
      all.push_back(joined(parts, contrast_weights(block.term, parts, references)));
    }
  }
  return all;
}

std::vector<double> Design::penalty() const {
  std::vector<double> matrix(width_ * width_);
  for (const Block& block : blocks_) {
    std::size_t stride = block.width;  // between the columns of one covariate
    for (const std::size_t i : block.term) {
      const std::size_t own = bases_[i].width();
      stride /= own;
      if (!bases_[i].is_penalized()) continue;
      const std::vector<double> roughness = bases_[i].roughness();
      for (std::size_t column = 0; column < block.width; ++column) {
        const std::size_t a = column / stride % own;
        const std::size_t start = block.first + column - (a * stride);
        for (std::size_t b = 0; b < own; ++b)
          matrix[((block.first + column) * width_) + start + (b * stride)] +=
              roughness[(a * own) + b];
      }
    }
  }
  return matrix;
}

std::size_t Design::penalty_rank() const {
  std::size_t rank = 0;
  for (const Block& block : blocks_) {
    std::size_t straight = 1;
    for (const std::size_t i : block.term)
      straight *= bases_[i].is_penalized() ? 1 : bases_[i].width();
    rank += block.width - straight;
  }
  return rank;
}

}  // namespace ldatrain::lda
