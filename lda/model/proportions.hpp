#pragma once

#include <numeric>
#include <span>
#include <vector>

#include "lda/model/document_topics.hpp"

namespace ldatrain::lda {

/// Reads documents' proportions in a sparse form: a topic's is its amount, plus its shared alpha if
/// has_shared_alpha(), over total(). A document's own alpha is part of its amounts.
class SparseProportions {
 public:
  /// Both must outlive this.
  SparseProportions(const DocumentTopics& documents, const Priors& priors)
      : documents_(documents),
        priors_(priors),
        alpha_sum_(std::accumulate(priors.alpha.begin(), priors.alpha.end(), 0.0)) {}

  /// The result and the other functions are about document `d`, until the next call.
  std::span<const TopicAmount> read(std::size_t d) {
    const std::span<const Feature> features = documents_.features.of(d);
    has_shared_alpha_ = features.empty() || !priors_.own.applies();
    total_ = static_cast<double>(documents_.length(d));
    amounts_.clear();
    for (std::uint64_t i = documents_.offsets[d]; i < documents_.offsets[d + 1]; ++i)
      amounts_.push_back({documents_.topics[i], documents_.tokens[i]});
    has_shared_alpha_ ? void(total_ += alpha_sum_) : add_own_alpha(features);
    return amounts_;
  }

  bool has_shared_alpha() const { return has_shared_alpha_; }
  double total() const { return total_; }

 private:
  void add_own_alpha(std::span<const Feature> features) {
    dense_ = priors_.alpha;
    priors_.own.apply(features, dense_);
    total_ += std::accumulate(dense_.begin(), dense_.end(), 0.0);
    for (const TopicAmount amount : amounts_) dense_[amount.topic] += amount.tokens;
    amounts_.clear();
    for (std::size_t k = 0; k < dense_.size(); ++k) {
      if (dense_[k] > 0) amounts_.push_back({static_cast<Topic>(k), dense_[k]});
    }
  }

  const DocumentTopics& documents_;
  const Priors& priors_;
  double alpha_sum_;
  bool has_shared_alpha_ = true;
  double total_ = 0;
  std::vector<TopicAmount> amounts_;
  std::vector<double> dense_;
};

}  // namespace ldatrain::lda
