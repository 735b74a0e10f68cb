#include "lda/effects/topic_columns.hpp"

#include <numeric>

namespace ldatrain::lda {

TopicColumns::TopicColumns(const Study& study, std::span<const std::size_t> documents)
    : alpha_(study.model.priors.alpha), starts_(study.model.topics() + 1) {
  const DocumentTopics& all = study.documents;
  const double alpha_sum = std::accumulate(alpha_.begin(), alpha_.end(), 0.0);
  for (const std::size_t d : documents) {
    scales_.push_back(1 / (static_cast<double>(all.length(d)) + alpha_sum));
    variance_scales_.push_back(static_cast<float>(scales_.back() / (1 + scales_.back())));
    for (std::uint64_t i = all.offsets[d]; i < all.offsets[d + 1]; ++i)
      ++starts_[all.topics[i] + 1];
  }
  std::partial_sum(starts_.begin(), starts_.end(), starts_.begin());
  rows_.resize(starts_.back());
  tokens_.resize(starts_.back());
  std::vector<std::uint64_t> next = starts_;
  for (std::size_t row = 0; row < documents.size(); ++row) {
    for (std::uint64_t i = all.offsets[documents[row]]; i < all.offsets[documents[row] + 1]; ++i) {
      const std::uint64_t place = next[all.topics[i]]++;
      rows_[place] = static_cast<std::uint32_t>(row);
      tokens_[place] = static_cast<float>(all.tokens[i]);
    }
  }
}

void TopicColumns::read(std::size_t topic, std::vector<double>& out) const {
  out.resize(rows());
  for (std::size_t row = 0; row < out.size(); ++row) out[row] = alpha_[topic] * scales_[row];
  for (std::uint64_t i = starts_[topic]; i < starts_[topic + 1]; ++i)
    out[rows_[i]] += tokens_[i] * scales_[rows_[i]];
}

}  // namespace ldatrain::lda
