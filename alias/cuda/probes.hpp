#pragma once

#include <cstddef>

/// What the PTX interpreter needs to know, and cannot learn from CUDA's calls. On a GPU, these
/// have no effect.
namespace ldatrain::alias::cuda::probes {

/// If set, it is told of each array of an Arena, and returns the address to use for it.
inline void* (*place_array)(void* start, std::size_t bytes) = nullptr;

/// Whether this thread's calls are those of a self-check, and not of a job.
inline thread_local bool is_self_check = false;

}  // namespace ldatrain::alias::cuda::probes
