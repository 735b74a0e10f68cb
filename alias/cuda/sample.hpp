#pragma once

#include <cstdint>
#include <span>

#include "alias/cuda/batch_layout.hpp"
#include "alias/cuda/runtime.hpp"
#include "alias/draws.hpp"

/// Draws on the GPU, equal to the CPU's. Every span is of device memory. A call queues one kernel
/// on the stream and returns; it neither allocates nor waits.
namespace ldatrain::alias::cuda {

/// What Sampler::kAuto stands for. It depends on the two sizes alone, as the draws must.
Sampler choose_sampler(std::uint64_t rows, std::uint64_t draws);

/// The baseline sampler gives the independent draws of cpu::sample(). The others give those of
/// cpu::sample_sectioned(), which come grouped by section. Returns the sampler that it used.
Sampler sample(std::span<const Row> table, Random random, std::span<std::uint32_t> out,
               cudaStream_t stream, Sampler sampler = Sampler::kBaseline,
               std::uint32_t section_rows = kSectionRows);

/// The draws of cpu::sample_batch(), whatever the sampler. The offsets of both kinds must rise from
/// 0 to the size of their span, and a table with draws must have rows; the host cannot check that.
void sample_batch(std::span<const Row> rows, const BatchLayout& layout,
                  std::span<const std::uint64_t> sample_offsets, Random random,
                  std::span<std::uint32_t> out, cudaStream_t stream,
                  Sampler sampler = Sampler::kLimited);

}  // namespace ldatrain::alias::cuda
