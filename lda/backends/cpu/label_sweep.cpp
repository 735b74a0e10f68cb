#include "lda/backends/cpu/label_sweep.hpp"

#include <algorithm>

namespace ldatrain::lda::cpu {

LabelSweeper::LabelSweeper(const ConditionalTables& tables, std::uint32_t labels)
    : tables_(tables), labels_(labels), counts_(tables.alpha.size()) {}

void LabelSweeper::sweep(const WordRows& rows, std::span<const Feature> labels,
                         std::span<const WordId> words, std::span<Topic> topics,
                         std::uint32_t begin, Random random) {
  allowed_.clear();
  for (const Feature label : labels) allowed_.push_back(static_cast<Topic>(label.column));
  for (std::size_t k = labels_; k < counts_.size(); ++k) allowed_.push_back(static_cast<Topic>(k));
  if (allowed_.size() == 1) return;
  running_.resize(allowed_.size());
  for (const Topic k : topics) ++counts_[k];
  for (std::uint32_t i = begin; i < words.size(); ++i) {
    --counts_[topics[i]];
    topics[i] = draw(rows.row(words[i]), topics[i], random.bits(i));
    ++counts_[topics[i]];
  }
  for (const Topic k : topics) counts_[k] = 0;
}

Topic LabelSweeper::draw(WordRows::View row, Topic own, std::uint32_t bits) {
  const Topic* const end = row.topics + row.size;
  const Topic* entry = row.topics;
  float sum = 0;
  for (std::size_t j = 0; j < allowed_.size(); ++j) {
    const Topic k = allowed_[j];
    if (entry != end && *entry < k) entry = std::lower_bound(entry, end, k);
    std::uint32_t count = 0;
    if (entry != end && *entry == k) count = row.counts[entry++ - row.topics] - (k == own ? 1 : 0);
    const float alpha = k < labels_ ? static_cast<float>(kLabelAlpha) : tables_.alpha[k];
    sum += (as_float(count) + tables_.beta) *
           topic_weight(as_float(counts_[k]), alpha, tables_.inverse_mass[k]);
    running_[j] = sum;
  }
  const float point = alias::unit_float(bits) * sum;
  return allowed_[std::upper_bound(running_.begin(), running_.end() - 1, point) - running_.begin()];
}

}  // namespace ldatrain::lda::cpu
