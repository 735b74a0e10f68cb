#pragma once

#include <cstdint>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "corpus/base/documents.hpp"

namespace ldatrain::lda {

/// A column, and how a formula asks for it to be read.
struct Variable {
  enum class Reading : std::uint8_t { kAsTyped, kSmooth, kFactor };

  const corpus::Column* column;
  Reading reading = Reading::kAsTyped;
  std::size_t degrees = 0;  ///< Of freedom, for a trend. 0: the data choose its smoothness.
  std::optional<std::string> baseline = {};

  bool operator==(const Variable&) const = default;
};

/// The places of the variables that interact, rising.
using Term = std::vector<std::size_t>;

struct Formula {
  std::vector<Variable> variables;
  /// The shortest first. With each interaction come all its parts.
  std::vector<Term> terms;
};

/// The sum of `parts`, each a formula such as `party*s(day) + age`. The result points into
/// `columns`. Throws InputError if a part cannot be read, or names an unknown column.
Formula parse_formula(std::span<const std::string> parts, std::span<const corpus::Column> columns);

}  // namespace ldatrain::lda
