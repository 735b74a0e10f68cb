#pragma once

#include <cstdint>
#include <span>

#include "lda/backends/cuda/counts/histogram.hpp"
#include "lda/backends/cuda/counts/word_counts.hpp"
#include "lda/backends/cuda/primitives/documents.hpp"
#include "lda/backends/cuda/primitives/exchange.hpp"
#include "lda/sampling/alpha_rows.hpp"
#include "lda/sampling/conditional.hpp"
#include "lda/sampling/inference_plan.hpp"

/// The kernels that draw from the full conditional: those of the finishing sweeps, and inference.
/// A document's tokens depend on each other, so a worker, which is a team of lanes, takes a whole
/// document. Each call only queues work on the stream.
namespace ldatrain::lda::cuda {

/// The non-zero n_wk of each word, by rising topic.
struct WordRows {
  std::span<std::uint64_t> offsets;  ///< [words + 1] A row need not fill its room.
  std::span<std::uint32_t> sizes;
  std::span<Topic> topics;
  std::span<std::uint32_t> counts;

  static WordRows take(Arena& arena, std::size_t words, std::size_t entries) {
    return {arena.take<std::uint64_t>(words + 1), arena.take<std::uint32_t>(words),
            arena.take<Topic>(entries), arena.take<std::uint32_t>(entries)};
  }
};

/// The memory of a ConditionalView.
struct ConditionalMemory {
  std::span<float> alpha;
  std::span<float> inverse_mass;
  std::span<alias::Row> prior_table;
  float* prior_mass;

  static ConditionalMemory take(Arena& arena, std::uint32_t topics) {
    return {arena.take<float>(topics), arena.take<float>(topics), arena.take<alias::Row>(topics),
            arena.take<float>(1).data()};
  }
};

/// The tokens that a worker takes in one launch. A document's draws follow each other, so a long
/// one takes many launches, and none comes near the seconds after which a display's driver ends it.
inline std::uint32_t steps_per_launch(std::uint32_t topics) { return 8192 / (1 + (topics / 512)); }

/// Where a worker goes on in the next launch.
struct Cursor {
  std::uint32_t document;
  std::uint32_t round;  ///< Of those over the document.
  std::uint32_t token;
  std::uint32_t found;  ///< The topics that inference has listed for it.
  LiveCounts live;
};

/// DocumentMemory for each of `count` workers. It must start as zero.
struct Workers {
  std::uint32_t count;
  DocumentMemory memory;  ///< [count][topics]
  Cursor* cursors;

  /// For each worker. The alignment of the arrays can add kPadding in all.
  static std::uint64_t bytes_each(std::uint64_t topics) { return (7 * topics) + sizeof(Cursor); }
  static constexpr std::uint64_t kPadding = 4 * Arena::kAlignment;

  /// As many as the device runs at once.
  static std::uint32_t most_useful() {
    const alias::cuda::Limits limits = alias::cuda::device_limits();
    return limits.processors * limits.threads_per_processor / kRowParts;
  }

  static Workers take(Arena& arena, std::uint32_t count, std::size_t topics) {
    return {
        count,
        {arena.take<std::uint32_t>(count * topics).data(),
         arena.take<std::uint8_t>(count * topics).data(), arena.take<Topic>(count * topics).data()},
        arena.take<Cursor>(count).data()};
  }
};

/// What a sweep of any document needs.
struct Sweep {
  WordRows rows;
  ConditionalMemory tables;
  Workers workers;
  float beta;
  AlphaRowsView alpha_rows = {};
};

/// The counts that finishing sweeps keep up to date. `rows` follow them after each batch.
struct Tallies {
  WordCounts word_topic;
  std::span<std::uint8_t> is_stale;  ///< [words]
  std::span<std::uint64_t> topic_totals;
  CountHistogram histogram;
  Outbox outbox;  ///< If it has room, it gets each Move.
};

/// Makes the moves of a message from another GPU or rank.
void add_moves(std::span<const std::uint32_t> message, const Tallies& tallies, cudaStream_t stream);

/// Lists the counts of the stale words in their rows.
void refresh_rows(const Tallies& tallies, const WordRows& rows, cudaStream_t stream);

/// r(k), the prior's mass, and in `weights` those of its table.
void prepare_conditional(const ConditionalMemory& tables, const std::uint64_t* topic_totals,
                         float beta_sum, float* weights, cudaStream_t stream);

/// Sweeps the documents, and adds their n_dk to the histogram.
void finish_documents(const Sweep& sweep, const BatchPart& part, Random random,
                      const Tallies& tallies, cudaStream_t stream);

/// Where inference puts each document's topics, and the sums of their counts over the sweeps.
struct Amounts {
  std::span<std::uint64_t> offsets;  ///< [documents + 1]
  std::span<std::uint32_t> sizes;
  std::span<Topic> topics;
  std::span<std::uint64_t> sums;
};

/// `worker_sums` is [workers][topics], and zero between calls. The workers take the documents in
/// turn, and none has more than `most_draws` to make.
void infer_documents(const Sweep& sweep, const Documents& documents, const InferencePlan* plans,
                     std::uint64_t most_draws, std::uint64_t* worker_sums, const Amounts& amounts,
                     cudaStream_t stream);

}  // namespace ldatrain::lda::cuda
