#include "lda/eval/stability.hpp"

#include <algorithm>
#include <cmath>
#include <limits>
#include <numeric>
#include <utility>

#include "corpus/base/parallel.hpp"
#include "lda/base/ranges.hpp"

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

/// The similarities of two models' topics, summed a run of words at a time.
class SimilaritySums {
 public:
  SimilaritySums(const Model& a, const Model& b)
      : first_(a.summed_counts()),
        second_(b.summed_counts()),
        first_roots_(root_probabilities(a)),
        second_roots_(root_probabilities(b)),
        width_(b.topics()),
        sums_(a.topics() * width_) {}

  /// False once all words are in. Each sum takes its words in order, on any threads.
  bool add_more(int threads) {
    // A word in many topics is quicker as a dense row. A run's rows stay in the cache.
    const std::size_t most_dense = std::max<std::size_t>(1, (std::size_t{1} << 16) / width_);
    std::vector<double> dense;
    std::vector<std::size_t> dense_starts;
    const std::size_t begin = next_word_;
    for (; next_word_ < first_.words() && dense.size() < most_dense * width_; ++next_word_) {
      const CountRow row = second_.row(next_word_);
      dense_starts.push_back(4 * row.topics.size() < width_ ? kSparse : dense.size());
      if (dense_starts.back() == kSparse) continue;
      dense.resize(dense.size() + width_);
      for (std::size_t j = 0; j < row.topics.size(); ++j)
        dense[dense_starts.back() + row.topics[j]] = second_roots_[second_.offsets[next_word_] + j];
    }
    constexpr std::size_t kRowsTogether = 16;
    corpus::parallel_runs(sums_.size() / width_, kRowsTogether, threads,
                          [&](std::size_t from, std::size_t to) {
                            for (std::size_t w = begin; w < next_word_; ++w) {
                              const std::size_t start = dense_starts[w - begin];
                              add_word(w, {from, to}, start == kSparse ? nullptr : &dense[start]);
                            }
                          });
    return next_word_ < first_.words();
  }

  std::vector<double> finish() && {
    for (double& sum : sums_) sum = std::min(sum, 1.0);
    return std::move(sums_);
  }

 private:
  static constexpr std::size_t kSparse = ~std::size_t{0};

  void add_word(std::size_t w, Range rows, const double* dense) {
    const std::span<const Topic> topics = first_.row(w).topics;
    const std::size_t width = width_;
    for (auto at = std::ranges::lower_bound(topics, rows.begin);
         at != topics.end() && *at < rows.end; ++at) {
      double* const row = &sums_[*at * width];
      const double root = first_roots_[first_.offsets[w] + (at - topics.begin())];
      if (dense != nullptr) {
#pragma omp simd
        for (std::size_t k = 0; k < width; ++k) row[k] += root * dense[k];
        continue;
      }
      for (std::uint64_t j = second_.offsets[w]; j < second_.offsets[w + 1]; ++j)
        row[second_.topics[j]] += root * second_roots_[j];
    }
  }

  const WordTopicCounts& first_;
  const WordTopicCounts& second_;
  std::vector<double> first_roots_;
  std::vector<double> second_roots_;
  std::size_t width_;
  std::vector<double> sums_;
  std::size_t next_word_ = 0;
};

/// The Hungarian method, with shortest augmenting paths, and prices that change once for each path
/// (Jonker and Volgenant 1987).
class Matcher {
 public:
  Matcher(std::span<const double> matrix, std::size_t size)
      : matrix_(matrix),
        size_(size),
        row_price_(size),
        column_price_(size),
        row_of_(size, size),
        column_of_(size, size),
        previous_(size) {}

  void add_row(std::size_t start) {
    distance_.assign(size_, std::numeric_limits<double>::infinity());
    unreached_.resize(size_);
    std::iota(unreached_.begin(), unreached_.end(), 0);
    std::vector<std::size_t> reached;
    double length = 0;
    for (std::size_t row = start; row != size_; row = row_of_[reached.back()]) {
      reached.push_back(reach_next(row, length));
      length = distance_[reached.back()];
    }
    row_price_[start] += length;
    for (const std::size_t column : reached) {
      if (row_of_[column] != size_) row_price_[row_of_[column]] += length - distance_[column];
      column_price_[column] -= length - distance_[column];
    }
    for (std::size_t column = reached.back(); column != size_;) {
      row_of_[column] = previous_[column];
      column = std::exchange(column_of_[previous_[column]], column);
    }
  }

  const std::vector<std::size_t>& columns() const { return column_of_; }

 private:
  std::size_t reach_next(std::size_t row, double length) {
    const double* const values = &matrix_[row * size_];
    const double base = length - row_price_[row];
    std::size_t nearest = 0;
    double least = std::numeric_limits<double>::infinity();
    for (std::size_t i = 0; i < unreached_.size(); ++i) {
      const std::size_t column = unreached_[i];
      if (const double cost = base - values[column] - column_price_[column];
          cost < distance_[column]) {
        distance_[column] = cost;
        previous_[column] = row;
      }
      // Empty topics tie with each other, and a free column ends the path at once.
      if (distance_[column] < least || (distance_[column] == least && row_of_[column] == size_)) {
        least = distance_[column];
        nearest = i;
      }
    }
    const std::size_t column = std::exchange(unreached_[nearest], unreached_.back());
    unreached_.pop_back();
    return column;
  }

  std::span<const double> matrix_;
  std::size_t size_;
  std::vector<double> row_price_;
  std::vector<double> column_price_;
  // In these two, size_ stands for one that is free.
  std::vector<std::size_t> row_of_;
  std::vector<std::size_t> column_of_;
  std::vector<std::size_t> previous_;  ///< [columns] The row before it on its shortest path.
  std::vector<double> distance_;
  std::vector<std::size_t> unreached_;
};

/// Adds each topic's similarity to its match. False if it was stopped.
bool add_matches(const Model& a, const Model& b, int threads, const std::function<bool()>& stops,
                 std::span<double> of_a, std::span<double> of_b) {
  constexpr std::size_t kRowsBetweenQuestions = 64;
  const std::size_t topics = a.topics();
  SimilaritySums sums(a, b);
  while (sums.add_more(threads)) {
    if (stops && stops()) return false;
  }
  const std::vector<double> matrix = std::move(sums).finish();
  Matcher matcher(matrix, topics);
  for (std::size_t row = 0; row < topics; ++row) {
    if (row % kRowsBetweenQuestions == 0 && stops && stops()) return false;
    matcher.add_row(row);
  }
  for (std::size_t k = 0; k < topics; ++k) {
    const std::size_t match = matcher.columns()[k];
    of_a[k] += matrix[(k * topics) + match];
    of_b[match] += matrix[(k * topics) + match];
  }
  return true;
}

}  // namespace

std::vector<double> topic_similarities(const Model& a, const Model& b, int threads) {
  SimilaritySums sums(a, b);
  while (sums.add_more(threads)) {
  }
  return std::move(sums).finish();
}

std::vector<std::size_t> best_matching(std::span<const double> matrix, std::size_t size) {
  Matcher matcher(matrix, size);
  for (std::size_t row = 0; row < size; ++row) matcher.add_row(row);
  return matcher.columns();
}

std::vector<std::vector<double>> stabilities(std::span<const Model* const> runs, int threads,
                                             const std::function<bool()>& stops) {
  std::vector means(runs.size(), std::vector<double>(runs.front()->topics()));
  for (std::size_t b = 1; b < runs.size(); ++b) {
    for (std::size_t a = 0; a < b; ++a) {
      if (!add_matches(*runs[a], *runs[b], threads, stops, means[a], means[b])) return {};
    }
  }
  for (std::vector<double>& run : means) {
    for (double& sum : run) sum /= static_cast<double>(runs.size() - 1);
  }
  return means;
}

}  // namespace ldatrain::lda
