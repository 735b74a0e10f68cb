#pragma once

#include <string>

#include "alias/cuda/section.cuh"

namespace ldatrain::alias::cuda {

/// Whether `method` packs greedily. Throws Error for one that a GPU cannot run.
inline bool is_greedy(Method method) {
  if (method == Method::kVose) throw Error("Vose's method is sequential; a GPU runs PSA or PSA+");
  return method != Method::kPsa;
}

/// An arena over the caller's scratch. Its first array must be the Status, for check_built().
inline Arena checked_arena(std::span<std::byte> scratch, std::size_t needed) {
  if (scratch.size() < needed) {
    throw Error("the scratch has " + std::to_string(scratch.size()) + " bytes, but needs " +
                std::to_string(needed));
  }
  if (reinterpret_cast<std::uintptr_t>(scratch.data()) % Arena::kAlignment != 0) {
    throw Error("the scratch must start at a multiple of 256 bytes");
  }
  return Arena(scratch.data());
}

}  // namespace ldatrain::alias::cuda
