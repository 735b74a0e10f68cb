#pragma once

#include <cstddef>
#include <functional>
#include <span>
#include <vector>

#include "lda/backends/cuda/primitives/common.hpp"
#include "lda/base/ranges.hpp"

namespace ldatrain::lda::cuda {

/// A shard's bytes: first those that kernels change, then those that they only read, and last some
/// that they use as scratch.
struct ShardExtent {
  std::size_t changing;
  std::size_t stored;  ///< The first two kinds.
  std::size_t all;
};

/// Shards that either stay on the device, or pass through a few slots there while they are used.
class ShardStore {
 public:
  using Visit = std::function<void(std::size_t shard, std::byte* memory)>;

  static std::size_t device_bytes(std::span<const ShardExtent> extents, bool is_resident);

  /// `fill` writes each shard's stored bytes, in order, on the host.
  ShardStore(std::vector<ShardExtent> extents, bool is_resident, std::byte* device,
             cudaStream_t stream, const Visit& fill);
  ShardStore(const ShardStore&) = delete;
  ShardStore& operator=(const ShardStore&) = delete;
  ~ShardStore();

  /// Has `work` queue its kernels on the stream for each shard, which is then on the device.
  void for_each(Range shards, bool changes, const Visit& work);

  /// Waits, and shows `look` each shard's stored bytes on the host.
  void inspect(const Visit& look) const;

 private:
  struct Slot {
    std::byte* memory;
    alias::cuda::Event loaded = alias::cuda::make_event();
    alias::cuda::Event worked = alias::cuda::make_event();
    alias::cuda::Event vacated = alias::cuda::make_event();
  };

  std::vector<ShardExtent> extents_;
  cudaStream_t stream_;
  std::vector<std::byte*> homes_;  ///< On the device, or in `pinned_`.
  alias::cuda::PinnedArray<std::byte> pinned_;
  std::vector<Slot> slots_;  ///< None if the shards are resident.
  alias::cuda::Stream arrivals_;
  alias::cuda::Stream departures_;
};

}  // namespace ldatrain::lda::cuda
