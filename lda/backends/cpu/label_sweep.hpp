#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "lda/backends/cpu/conditional.hpp"
#include "lda/model/features.hpp"

namespace ldatrain::lda::cpu {

/// Draws the tokens of labelled documents (Ramage et al. 2009). A draw weighs only the document's
/// own labels and the free topics, however many labels there are. Each thread has one.
class LabelSweeper {
 public:
  /// The first `labels` topics belong to labels. `tables` must outlive this.
  LabelSweeper(const ConditionalTables& tables, std::uint32_t labels);

  /// Redraws the tokens of `words` from `begin` on. `topics` are those of the whole document, and
  /// `rows` count them.
  void sweep(const WordRows& rows, std::span<const Feature> labels, std::span<const WordId> words,
             std::span<Topic> topics, std::uint32_t begin, Random random);

 private:
  Topic draw(WordRows::View row, Topic own, std::uint32_t bits);

  const ConditionalTables& tables_;
  std::uint32_t labels_;
  std::vector<std::uint32_t> counts_;  ///< [topics] n_dk, and zero between documents
  std::vector<Topic> allowed_;         ///< Rising.
  std::vector<float> running_;         ///< [allowed] The running sum of their weights.
};

}  // namespace ldatrain::lda::cpu
