#pragma once

#include <cstdint>
#include <span>

#include "lda/backends/cuda/primitives/count_table.hpp"
#include "lda/backends/cuda/primitives/exchange.hpp"

/// Changes of n_wk, as a message from one GPU to the others. Each call only queues work.
namespace ldatrain::lda::cuda {

/// The most units that list_changes() needs for this many changes, whose sizes add up to `tokens`.
std::uint64_t room_for_changes(std::uint32_t words, std::uint64_t changes, std::uint64_t tokens);

/// Lists `own` less `sent`, and then moves `own` to `sent`, which leaves it zero. `sent` has the
/// same layout. If it is null, `own` holds changes already, and they may be negative.
///
/// A hashed table cannot give up a topic's slot. So it is listed whole, and cleared in `sum`.
void list_changes(WordCounts own, std::uint32_t* sent, WordCounts sum, Outbox outbox,
                  cudaStream_t stream);

void add_changes(std::span<const std::uint32_t> message, WordCounts sum, cudaStream_t stream);

}  // namespace ldatrain::lda::cuda
