#pragma once

#include <array>
#include <cstdint>
#include <span>
#include <vector>

#include "lda/backends/cpu/moves.hpp"
#include "lda/sampling/alpha_rows.hpp"
#include "lda/sampling/batching.hpp"
#include "lda/sampling/dense.hpp"

namespace ldatrain::lda::cpu {

/// n_dk of the documents that have several pieces, which would else be counted for each.
class KeptCounts {
 public:
  KeptCounts(const Corpus& corpus, std::span<const Topic> token_topics, std::uint32_t topics,
             Batching batching, int threads);

  /// A row of dense_stride(topics), or null for a document of one piece.
  std::int32_t* of(std::size_t document) {
    return rows_[document] == kNone ? nullptr : &counts_[rows_[document] * stride_];
  }

 private:
  static constexpr std::uint32_t kNone = ~0U;

  std::size_t stride_;
  std::vector<std::uint32_t> rows_;  ///< [documents]
  std::vector<std::int32_t> counts_;
};

/// What all threads share during one batch of a dense sweep.
struct DenseBatch {
  /// Leaves r(k) to set_totals().
  DenseBatch(const Corpus& documents, std::span<Topic> topics_of_tokens, KeptCounts& kept_counts,
             const RoundedCount* matrix, const Priors& priors, Random stream);
  void set_totals(std::span<const std::uint64_t> topic_totals, float beta_sum);

  const Corpus& corpus;
  std::span<Topic> token_topics;
  KeptCounts& kept;
  const RoundedCount* word_topic;  ///< [words][dense_stride(topics)]
  std::uint32_t topics;
  float beta;
  Random random;
  AlphaRowsView alpha_rows;
  // These three are zero past the last topic.
  std::array<float, kMostDenseTopics> alpha{};
  std::array<float, kMostDenseTopics> inverse_mass{};
  std::array<float, kMostDenseTopics> least{};  ///< Their product.
  std::vector<float> own_factors;               ///< By RoundedCount.
};

/// The most pieces that are swept side by side, each in a lane of the vectors.
inline constexpr std::size_t kMostDenseLanes = 16;

/// The sizes of `pieces` must not rise.
void sweep_dense(const DenseBatch& batch, std::span<const Piece> pieces, MoveList& moves);

}  // namespace ldatrain::lda::cpu
