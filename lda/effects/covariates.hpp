#pragma once

#include <cstdint>
#include <functional>
#include <span>
#include <string>
#include <vector>

#include "corpus/base/documents.hpp"

namespace ldatrain::lda {

/// A column of the corpus, read for a regression.
struct Covariate {
  enum class Kind : std::uint8_t { kNumber, kCategory, kTrend };

  std::string name;
  Kind kind = Kind::kNumber;
  /// [documents], NaN where it is missing: the number, the place in `levels`, or the time in years.
  std::vector<double> values = {};
  std::vector<std::string> levels = {};              ///< In sorted order.
  std::function<std::string(double)> label_of = {};  ///< For a trend: one of its values, as text.
};

/// `request` is a column's name, or s(name) for a smooth trend, or factor(name) for categories.
/// Throws InputError if there is no such column, or it cannot be read that way.
Covariate read_covariate(const std::string& request, std::span<const corpus::Column> columns);

}  // namespace ldatrain::lda
