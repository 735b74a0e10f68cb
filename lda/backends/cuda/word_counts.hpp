#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "lda/backends/cuda/histogram.hpp"
#include "lda/backends/cuda/primitives/common.hpp"
#include "lda/backends/cuda/primitives/count_table.hpp"
#include "lda/model/state.hpp"

namespace ldatrain::lda::cuda {

/// The offsets of WordCounts in which a word can have `keys_per_token` topics for each of its
/// tokens.
std::vector<std::uint64_t> count_offsets(std::span<const std::uint64_t> word_sizes,
                                         std::uint32_t topics, std::uint32_t keys_per_token);

/// The offsets of lists with room for each word's topics.
std::vector<std::uint64_t> list_offsets(std::span<const std::uint64_t> word_sizes,
                                        std::uint32_t topics);

/// Waits for the stream. `offsets` is the host's copy.
WordTopicCounts download_counts(WordCounts counts, std::span<const std::uint64_t> offsets,
                                int threads, cudaStream_t stream);

/// One n_wk. Waits for the stream.
std::uint32_t download_count(WordCounts counts, WordId word, Topic topic, cudaStream_t stream);

/// A word, a topic and a count.
using CountEntry = Anchor;

/// Queues the adding of entries to the counts, and to the totals unless they are empty.
void add_entries(std::span<const CountEntry> entries, WordCounts counts,
                 std::span<std::uint64_t> topic_totals, cudaStream_t stream);

/// Queues the adding of every n_wk to the histogram.
void add_word_counts(WordCounts counts, CountHistogram histogram, cudaStream_t stream);

}  // namespace ldatrain::lda::cuda
