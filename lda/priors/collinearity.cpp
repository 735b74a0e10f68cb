#include "lda/priors/collinearity.hpp"

#include <fmt/format.h>

#include <cmath>
#include <numeric>
#include <unordered_map>

#include "corpus/base/error.hpp"

namespace ldatrain::lda {
namespace {

[[noreturn]] void refuse_collinear(const CodedColumn& column, const std::string& others) {
  throw corpus::InputError(
      fmt::format("model.covariates: {} is collinear with {}, so it adds nothing; leave it out",
                  corpus::in_quotes(column.name), others));
}

/// Whether the documents that have one value of `a` have one value of `b`, too.
bool determines(std::span<const double> a, std::span<const double> b) {
  std::unordered_map<double, double> seen;
  for (std::size_t d = 0; d < a.size(); ++d) {
    if (std::isnan(a[d]) || std::isnan(b[d])) continue;
    if (seen.try_emplace(a[d], b[d]).first->second != b[d]) return false;
  }
  return seen.size() > 1;
}

/// A missing value counts as the mean.
std::vector<double> centered(std::vector<double> values) {
  double sum = 0;
  double count = 0;
  for (const double value : values) {
    sum += std::isnan(value) ? 0 : value;
    count += std::isnan(value) ? 0 : 1;
  }
  for (double& value : values) value = std::isnan(value) ? 0 : value - (sum / count);
  return values;
}

double dot(std::span<const double> a, std::span<const double> b) {
  return std::inner_product(a.begin(), a.end(), b.begin(), 0.0);
}

}  // namespace

void require_own_information(const CovariateCoding& coding, const CovariateValues& values) {
  const auto is_category = [&](std::size_t c) {
    return coding.columns[c].kind == CodedColumn::Kind::kCategory;
  };
  std::vector<std::vector<double>> orthogonal;  // by Gram and Schmidt's method
  std::vector<std::string> numbers;
  for (std::size_t c = 0; c < values.size(); ++c) {
    for (std::size_t other = 0; other < c; ++other) {
      if ((is_category(c) || is_category(other)) && determines(values[c], values[other]) &&
          determines(values[other], values[c])) {
        refuse_collinear(coding.columns[c], corpus::in_quotes(coding.columns[other].name));
      }
    }
    if (is_category(c)) continue;
    std::vector<double> rest = centered(values[c]);
    const double squares = dot(rest, rest);
    for (const std::vector<double>& earlier : orthogonal) {
      const double weight = dot(rest, earlier) / dot(earlier, earlier);
      for (std::size_t d = 0; d < rest.size(); ++d) rest[d] -= weight * earlier[d];
    }
    if (dot(rest, rest) < 1e-9 * squares)
      refuse_collinear(coding.columns[c], corpus::quoted_list(numbers));
    orthogonal.push_back(std::move(rest));
    numbers.push_back(coding.columns[c].name);
  }
}

}  // namespace ldatrain::lda
