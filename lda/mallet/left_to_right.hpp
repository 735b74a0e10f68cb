#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "lda/model/model.hpp"

namespace ldatrain::mallet {

struct LeftToRightOptions {
  std::uint32_t particles = 10;
  /// Whether to draw the earlier tokens again before each new one. The time is then quadratic.
  bool resamples = false;
  std::uint64_t seed = 1;
};

/// Estimates the probability of a new document, a word at a time (Wallach, Murray, Salakhutdinov
/// and Mimno 2009, "Evaluation methods for topic models").
class LeftToRight {
 public:
  /// `model` must outlive it.
  LeftToRight(const lda::Model& model, LeftToRightOptions options);

  /// log p(word | the words before it), for each of `words`. Several threads may call it.
  std::vector<double> log_probabilities(std::span<const lda::WordId> words,
                                        std::uint64_t document) const;

 private:
  /// Sets `row` to p(word | topic).
  void fill_row(lda::WordId word, std::vector<double>& row) const;

  const lda::Model& model_;
  LeftToRightOptions options_;
  double beta_;
  std::vector<double> inverse_mass_;
};

}  // namespace ldatrain::mallet
