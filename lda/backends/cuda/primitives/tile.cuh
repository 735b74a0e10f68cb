#pragma once

#include <array>
#include <cstdint>

#include "lda/backends/cuda/primitives/tile.hpp"
#include "lda/backends/cuda/primitives/warp.cuh"

/// What a block computes once for each group of its tile, and keeps in shared memory.
namespace ldatrain::lda::cuda {

static_assert(kProposals == 3);

/// GroupStreams::accept(), forked beforehand.
struct AcceptStreams {
  std::array<Random, kProposals> streams;

  __device__ explicit AcceptStreams(GroupStreams group)
      : streams{group.accept(0), group.accept(1), group.accept(2)} {}
  __device__ Random accept(std::uint32_t j) const { return streams[j]; }
};

/// The same for the proposals.
struct ProposeStreams {
  std::array<Random, kProposals> streams;
  std::array<std::uint32_t, kProposals> pool_starts;

  __device__ explicit ProposeStreams(GroupStreams group)
      : streams{group.propose(0), group.propose(1), group.propose(2)},
        pool_starts{group.pool_start(0), group.pool_start(1), group.pool_start(2)} {}
  __device__ Random propose(std::uint32_t j) const { return streams[j]; }
  __device__ std::uint32_t pool_start(std::uint32_t j) const { return pool_starts[j]; }
};

/// A `Group` for each group of a tile that has tokens.
template <class Group>
class TileGroups {
 public:
  __device__ TileGroups(const Tile& tile, GroupIndex index, void* shared)
      : groups_(static_cast<Group*>(shared)), index_(index), first_(index.started(tile.begin)) {}

  /// All threads of the block must call it, and meet at a barrier before they read a Group.
  /// `make(g)` gives the one for group g, whose tokens start at offsets[g].
  template <class Offset, class Make>
  __device__ void describe(const Tile& tile, std::span<Offset> offsets, const Make& make) const {
#pragma unroll 1
    for (std::uint32_t g = tile.first + threadIdx.x; g <= tile.last; g += blockDim.x) {
      if (offsets[g] == offsets[g + 1]) continue;
      of(static_cast<std::uint32_t>(offsets[g])) = make(g);
    }
  }

  __device__ Group& operator[](std::uint32_t place) const { return groups_[place]; }
  __device__ std::uint32_t place_of(std::uint32_t token) const {
    return index_.started(token) - first_;
  }
  __device__ Group& of(std::uint32_t token) const { return groups_[place_of(token)]; }

 private:
  Group* groups_;
  GroupIndex index_;
  std::uint32_t first_;
};

/// The block zeroes at least `size` slots, in whole vectors of four. `slots` must be aligned to
/// one.
__device__ inline void clear_slots(std::uint32_t* slots, std::uint32_t size) {
#pragma unroll 1
  for (std::uint32_t i = threadIdx.x; 4 * i < size; i += blockDim.x)
    reinterpret_cast<uint4*>(slots)[i] = {};
}

}  // namespace ldatrain::lda::cuda
