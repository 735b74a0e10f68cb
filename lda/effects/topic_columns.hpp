#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "lda/model/study.hpp"

namespace ldatrain::lda {

/// The proportions of some documents, topic by topic.
class TopicColumns {
 public:
  /// `study` must outlive this.
  TopicColumns(const Study& study, std::span<const std::size_t> documents);

  std::size_t topics() const { return starts_.size() - 1; }
  std::size_t rows() const { return scales_.size(); }
  /// Sets `out` to the topic's proportion in each document.
  void read(std::size_t topic, std::vector<double>& out) const;
  /// The variance of such a proportion, which is Dirichlet with the parameters n_dk + alpha_k.
  double variance(std::size_t row, double proportion) const {
    return proportion * (1 - proportion) * variance_scales_[row];
  }

 private:
  std::span<const double> alpha_;
  std::vector<double> scales_;          ///< [rows] 1 / (n_d + the sum of alpha)
  std::vector<char> has_shared_alpha_;  ///< [rows] If not, its own is part of `tokens_`.
  std::vector<float> variance_scales_;  ///< [rows] The same, with 1 more in the sum.
  std::vector<std::uint64_t> starts_;   ///< [topics + 1], into the next two.
  std::vector<std::uint32_t> rows_;
  std::vector<float> tokens_;
};

}  // namespace ldatrain::lda
