#include "lda/effects/least_squares.hpp"

#include <fmt/format.h>

#include <Eigen/Cholesky>
#include <algorithm>
#include <cmath>

#include "corpus/base/error.hpp"
#include "corpus/base/parallel.hpp"

namespace ldatrain::lda {
namespace {

using Eigen::Index;
using Matrix = Eigen::MatrixXd;

Index index_of(std::size_t size) { return static_cast<Index>(size); }

Matrix gram_of(const Design& design) {
  Matrix gram = Matrix::Zero(index_of(design.width()), index_of(design.width()));
  std::vector<double> counts(design.patterns());
  for (const std::uint32_t p : design.pattern_of()) ++counts[p];
  for (std::size_t p = 0; p < counts.size(); ++p) {
    for (const RowEntry& a : design.pattern(p)) {
      for (const RowEntry& b : design.pattern(p))
        gram(index_of(b.column), index_of(a.column)) += counts[p] * a.value * b.value;
    }
  }
  return gram;
}

/// Eliminates the columns in order, to name the first that the earlier ones leave nothing of.
void require_full_rank(const Matrix& matrix, const Design& design) {
  constexpr double kLeastLeft = 1e-10;
  Matrix rest = matrix;
  for (Index j = 0; j < rest.cols(); ++j) {
    if (rest(j, j) <= kLeastLeft * matrix(j, j)) {
      throw corpus::InputError(fmt::format(
          "{} is collinear with the columns before it, so their effects cannot be told apart; "
          "leave one of them out",
          corpus::in_quotes(design.owner_of(j))));
    }
    for (Index i = j + 1; i < rest.cols(); ++i) {
      const Index below = rest.rows() - i;
      rest.col(i).tail(below) -= rest(i, j) / rest(j, j) * rest.col(j).tail(below);
    }
  }
}

/// From a straight line down. A weight of rows * h^2 smooths over a part h of the range.
std::vector<double> penalty_weights(const Design& design) {
  if (design.penalty_rank() == 0) return {1};
  constexpr double kStraight = 30;
  constexpr int kSteps = 16;
  const auto rows = static_cast<double>(design.rows());
  std::vector<double> weights = {rows * kStraight * kStraight};
  for (int step = 0; step < kSteps; ++step) weights.push_back(rows * std::pow(1.5, -2 * step));
  return weights;
}

}  // namespace

std::vector<Solution> solve_least_squares(const Design& design, const TopicColumns& columns,
                                          int threads) {
  const Index width = index_of(design.width());
  const Matrix gram = gram_of(design);
  const Matrix penalty = Eigen::Map<const Matrix>(design.penalty().data(), width, width);
  const std::vector<double> weights = penalty_weights(design);
  require_full_rank(gram + (weights.back() * penalty), design);

  const std::size_t topics = columns.topics();
  Matrix moments = Matrix::Zero(width, index_of(topics));
  std::vector<double> squares(topics);
  std::vector<std::vector<double>> room(threads);
  corpus::parallel_for(topics, threads, [&](std::size_t k, std::size_t thread) {
    columns.read(k, room[thread]);
    const std::vector<double>& y = room[thread];
    std::vector<double> sums(design.patterns());
    double square = 0;
    for (std::size_t i = 0; i < y.size(); ++i) {
      sums[design.pattern_of()[i]] += y[i];
      square += y[i] * y[i];
    }
    for (std::size_t p = 0; p < sums.size(); ++p) {
      for (const RowEntry& entry : design.pattern(p))
        moments(index_of(entry.column), index_of(k)) += entry.value * sums[p];
    }
    squares[k] = square;
  });

  // A score is -2 times a log-likelihood. A curve must beat the straight line by this much.
  constexpr double kLeastGain = 3;
  const auto rank = static_cast<double>(design.penalty_rank());
  const auto degrees = static_cast<double>(design.rows() + design.penalty_rank() - design.width());
  std::vector<double> best(topics, HUGE_VAL);
  std::vector<std::size_t> chosen(topics);
  for (std::size_t step = 0; step < weights.size() && weights.size() > 1; ++step) {
    const Eigen::LLT<Matrix> factors(gram + (weights[step] * penalty));
    const Matrix fitted = factors.solve(moments);
    const double cost = (2 * factors.matrixLLT().diagonal().array().log().sum()) -
                        (rank * std::log(weights[step])) + (step > 0 ? kLeastGain : 0);
    for (std::size_t k = 0; k < topics; ++k) {
      const double rest = squares[k] - fitted.col(index_of(k)).dot(moments.col(index_of(k)));
      const double score = (degrees * std::log(std::max(rest, 1e-9 * squares[k]))) + cost;
      if (score >= best[k]) continue;
      best[k] = score;
      chosen[k] = step;
    }
  }

  std::vector<Solution> solutions;
  for (std::size_t step = 0; step < weights.size(); ++step) {
    if (std::ranges::count(chosen, step) == 0) continue;
    const Eigen::LLT<Matrix> factors(gram + (weights[step] * penalty));
    const Matrix fitted = factors.solve(moments);
    const Matrix inverse = factors.solve(Matrix(Matrix::Identity(width, width)));
    Solution& solution = solutions.emplace_back();
    solution.inverse.assign(inverse.data(), inverse.data() + inverse.size());
    solution.degrees = inverse.cwiseProduct(gram).sum();
    for (std::size_t k = 0; k < topics; ++k) {
      if (chosen[k] != step) continue;
      solution.topics.push_back(k);
      const double* first = &fitted(0, index_of(k));
      solution.coefficients.emplace_back(first, first + width);
    }
  }
  return solutions;
}

}  // namespace ldatrain::lda
