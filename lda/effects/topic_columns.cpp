#include "lda/effects/topic_columns.hpp"

#include <numeric>

#include "lda/model/proportions.hpp"

namespace ldatrain::lda {

TopicColumns::TopicColumns(const Study& study, std::span<const std::size_t> documents)
    : alpha_(study.model.priors.alpha), starts_(study.model.topics() + 1) {
  SparseProportions proportions(study.documents, study.model.priors);
  for (const std::size_t d : documents) {
    for (const TopicAmount amount : proportions.read(d)) ++starts_[amount.topic + 1];
    scales_.push_back(1 / proportions.total());
    has_shared_alpha_.push_back(proportions.has_shared_alpha() ? 1 : 0);
    variance_scales_.push_back(static_cast<float>(scales_.back() / (1 + scales_.back())));
  }
  std::partial_sum(starts_.begin(), starts_.end(), starts_.begin());
  rows_.resize(starts_.back());
  tokens_.resize(starts_.back());
  std::vector<std::uint64_t> next = starts_;
  for (std::size_t row = 0; row < documents.size(); ++row) {
    for (const auto [topic, tokens] : proportions.read(documents[row])) {
      const std::uint64_t place = next[topic]++;
      rows_[place] = static_cast<std::uint32_t>(row);
      tokens_[place] = static_cast<float>(tokens);
    }
  }
}

void TopicColumns::read(std::size_t topic, std::vector<double>& out) const {
  out.resize(rows());
  for (std::size_t row = 0; row < out.size(); ++row)
    out[row] = alpha_[topic] * has_shared_alpha_[row] * scales_[row];
  for (std::uint64_t i = starts_[topic]; i < starts_[topic + 1]; ++i)
    out[rows_[i]] += tokens_[i] * scales_[rows_[i]];
}

}  // namespace ldatrain::lda
