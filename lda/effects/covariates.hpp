#pragma once

#include <cstdint>
#include <functional>
#include <string>
#include <vector>

#include "lda/effects/formula.hpp"

namespace ldatrain::lda {

/// A column of the corpus, read for a regression.
struct Covariate {
  enum class Kind : std::uint8_t { kNumber, kCategory, kTrend };

  std::string name;
  Kind kind = Kind::kNumber;
  /// [documents], NaN where it is missing: the number, the place in `levels`, or the time in years.
  std::vector<double> values = {};
  std::vector<std::string> levels = {};              ///< The baseline is the first.
  std::function<std::string(double)> label_of = {};  ///< Unless a category: a value, as text.
  std::size_t degrees = 0;                           ///< See Variable.
  bool is_date = false;
  bool has_chosen_baseline = false;
};

/// Throws InputError if the column cannot be read that way.
Covariate read_covariate(const Variable& variable);

/// The day of a date's value, as in 2012-03-31.
std::string day_of_time(double years);

/// Numbers the different values of `column`, however many they are, and names no levels.
Covariate cluster_numbers(const corpus::Column& column);

}  // namespace ldatrain::lda
