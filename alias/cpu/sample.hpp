#pragma once

#include <cstdint>
#include <span>

#include "alias/draws.hpp"

/// Draws on the CPU. Results depend on the table and the stream, never on threads or vectors.
namespace ldatrain::alias::cpu {

/// Fills `out` with independent draws.
void sample(std::span<const Row> table, Random random, std::span<std::uint32_t> out,
            int threads = 1);

/// Fills `out` with draws that come grouped by section of the table. They are the right multiset,
/// but not an independent sequence: shuffle them if their order matters.
void sample_sectioned(std::span<const Row> table, Random random, std::span<std::uint32_t> out,
                      int threads = 1, std::uint32_t section_rows = kSectionRows);

/// Fills out[sample_offsets[t], sample_offsets[t + 1]) with independent draws from table t, as
/// sample() would with `random.fork(t)`. A section is a run of whole tables, which one thread
/// draws from while they are in its cache; no count is split, so the order carries no bias.
void sample_batch(std::span<const Row> rows, std::span<const std::uint64_t> table_offsets,
                  std::span<const std::uint64_t> sample_offsets, Random random,
                  std::span<std::uint32_t> out, int threads = 1);

}  // namespace ldatrain::alias::cpu
