#include "lda/eval/stability.hpp"

#include <algorithm>
#include <cmath>
#include <limits>
#include <utility>

#include "corpus/base/parallel.hpp"

namespace ldatrain::lda {
namespace {

/// The square root of p(w | k), without beta, for each of the model's counts.
std::vector<double> root_probabilities(const Model& model) {
  const WordTopicCounts& counts = model.summed_counts();
  const std::vector<std::uint64_t> totals = counts.topic_totals(model.topics());
  std::vector<double> roots(counts.counts.size());
  for (std::size_t i = 0; i < roots.size(); ++i)
    roots[i] = std::sqrt(counts.counts[i] / static_cast<double>(totals[counts.topics[i]]));
  return roots;
}

/// The Hungarian method, with shortest augmenting paths. Column `size` is where each path starts.
class Matcher {
 public:
  Matcher(std::span<const double> matrix, std::size_t size)
      : matrix_(matrix),
        size_(size),
        row_price_(size),
        column_price_(size + 1),
        row_of_(size + 1, size),
        previous_(size + 1) {}

  void add_row(std::size_t row) {
    std::vector<double> distance(size_, std::numeric_limits<double>::infinity());
    std::vector<std::uint8_t> is_reached(size_ + 1);
    std::size_t column = size_;
    for (row_of_[column] = row; row_of_[column] != size_;)
      column = reach_next(column, distance, is_reached);
    for (; column != size_; column = previous_[column])
      row_of_[column] = row_of_[previous_[column]];
  }

  std::vector<std::size_t> columns() const {
    std::vector<std::size_t> columns(size_);
    for (std::size_t column = 0; column < size_; ++column) columns[row_of_[column]] = column;
    return columns;
  }

 private:
  std::size_t reach_next(std::size_t from, std::vector<double>& distance,
                         std::vector<std::uint8_t>& is_reached) {
    is_reached[from] = 1;
    const std::size_t row = row_of_[from];
    std::size_t nearest = size_;
    for (std::size_t column = 0; column < size_; ++column) {
      if (is_reached[column] != 0) continue;
      const double cost =
          -matrix_[(row * size_) + column] - row_price_[row] - column_price_[column];
      if (cost < distance[column]) {
        distance[column] = cost;
        previous_[column] = from;
      }
      if (nearest == size_ || distance[column] < distance[nearest]) nearest = column;
    }
    const double step = distance[nearest];
    for (std::size_t column = 0; column <= size_; ++column) {
      if (is_reached[column] != 0) {
        row_price_[row_of_[column]] += step;
        column_price_[column] -= step;
      } else {
        distance[column] -= step;
      }
    }
    return nearest;
  }

  std::span<const double> matrix_;
  std::size_t size_;
  std::vector<double> row_price_;
  std::vector<double> column_price_;
  std::vector<std::size_t> row_of_;  ///< [columns], or size_ for one that is free
  std::vector<std::size_t> previous_;
};

}  // namespace

std::vector<double> topic_similarities(const Model& a, const Model& b) {
  const WordTopicCounts& first = a.summed_counts();
  const WordTopicCounts& second = b.summed_counts();
  const std::vector<double> first_roots = root_probabilities(a);
  const std::vector<double> second_roots = root_probabilities(b);
  std::vector<double> sums(a.topics() * b.topics());
  for (std::size_t w = 0; w < first.words(); ++w) {
    for (std::uint64_t i = first.offsets[w]; i < first.offsets[w + 1]; ++i) {
      double* const row = &sums[first.topics[i] * b.topics()];
      for (std::uint64_t j = second.offsets[w]; j < second.offsets[w + 1]; ++j)
        row[second.topics[j]] += first_roots[i] * second_roots[j];
    }
  }
  for (double& sum : sums) sum = std::min(sum, 1.0);
  return sums;
}

std::vector<std::size_t> best_matching(std::span<const double> matrix, std::size_t size) {
  Matcher matcher(matrix, size);
  for (std::size_t row = 0; row < size; ++row) matcher.add_row(row);
  return matcher.columns();
}

std::vector<std::vector<double>> stabilities(std::span<const Model* const> runs, int threads) {
  struct Pair {
    std::size_t a;
    std::size_t b;
    std::vector<std::size_t> matches = {};
    std::vector<double> similarities = {};
  };
  const std::size_t topics = runs.front()->topics();
  std::vector<Pair> pairs;
  for (std::size_t b = 1; b < runs.size(); ++b) {
    for (std::size_t a = 0; a < b; ++a) pairs.push_back({a, b});
  }
  corpus::parallel_for(pairs.size(), threads, [&](std::size_t i, std::size_t) {
    Pair& pair = pairs[i];
    const std::vector<double> matrix = topic_similarities(*runs[pair.a], *runs[pair.b]);
    pair.matches = best_matching(matrix, topics);
    for (std::size_t k = 0; k < topics; ++k)
      pair.similarities.push_back(matrix[(k * topics) + pair.matches[k]]);
  });
  std::vector means(runs.size(), std::vector<double>(topics));
  for (const Pair& pair : pairs) {
    for (std::size_t k = 0; k < topics; ++k) {
      means[pair.a][k] += pair.similarities[k];
      means[pair.b][pair.matches[k]] += pair.similarities[k];
    }
  }
  for (std::vector<double>& run : means) {
    for (double& sum : run) sum /= static_cast<double>(runs.size() - 1);
  }
  return means;
}

}  // namespace ldatrain::lda
