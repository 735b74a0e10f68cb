#include "lda/backends/cuda/shard_store.hpp"

#include <algorithm>

#include "lda/backends/cuda/memory_plan.hpp"

namespace ldatrain::lda::cuda {
namespace {

std::size_t total(std::span<const ShardExtent> extents, std::size_t ShardExtent::* part) {
  std::size_t bytes = 0;
  for (const ShardExtent& extent : extents) bytes += extent.*part;
  return bytes;
}

std::size_t slot_bytes(std::span<const ShardExtent> extents) {
  return std::ranges::max(extents, {}, &ShardExtent::all).all;
}

/// Work queued on `later` from now on waits for what is queued on `earlier`.
void hand_over(cudaStream_t earlier, const alias::cuda::Event& event, cudaStream_t later) {
  check(cudaEventRecord(event.get(), earlier), "ordering copies");
  check(cudaStreamWaitEvent(later, event.get()), "ordering copies");
}

}  // namespace

std::size_t ShardStore::device_bytes(std::span<const ShardExtent> extents, bool is_resident) {
  return is_resident ? total(extents, &ShardExtent::all) : kStreamedSlots * slot_bytes(extents);
}

ShardStore::ShardStore(std::vector<ShardExtent> extents, bool is_resident, std::byte* device,
                       cudaStream_t stream, const Visit& fill)
    : extents_(std::move(extents)), stream_(stream) {
  if (is_resident) {
    for (std::size_t i = 0; i < extents_.size(); device += extents_[i++].all) {
      std::vector<std::byte> bytes(extents_[i].stored);
      fill(i, bytes.data());
      send(bytes, homes_.emplace_back(device), stream);
    }
    return;
  }
  pinned_ = alias::cuda::PinnedArray<std::byte>(total(extents_, &ShardExtent::stored));
  std::byte* home = pinned_.data();
  for (std::size_t i = 0; i < extents_.size(); home += extents_[i++].stored)
    fill(i, homes_.emplace_back(home));
  for (std::size_t i = 0; i < kStreamedSlots; ++i)
    slots_.push_back({device + (i * slot_bytes(extents_))});
  arrivals_ = alias::cuda::make_stream();
  departures_ = alias::cuda::make_stream();
}

ShardStore::~ShardStore() {
  // The slots' memory may be given to others next. A failure here shows in their calls.
  if (!departures_) return;
  for (cudaStream_t used : {arrivals_.get(), stream_, departures_.get()}) {
    static_cast<void>(cudaStreamSynchronize(used));
  }
}

void ShardStore::for_each(Range shards, bool changes, const Visit& work) {
  for (std::size_t i = shards.begin; i < shards.end; ++i) {
    if (slots_.empty()) {
      work(i, homes_[i]);
      continue;
    }
    // A shard always takes the same slot, so once that is free its bytes are back on the host.
    const Slot& slot = slots_[i % kStreamedSlots];
    check(cudaStreamWaitEvent(arrivals_.get(), slot.vacated.get()), "ordering copies");
    copy(homes_[i], extents_[i].stored, slot.memory, arrivals_.get());
    hand_over(arrivals_.get(), slot.loaded, stream_);
    work(i, slot.memory);
    hand_over(stream_, slot.worked, departures_.get());
    if (changes) copy(slot.memory, extents_[i].changing, homes_[i], departures_.get());
    check(cudaEventRecord(slot.vacated.get(), departures_.get()), "ordering copies");
  }
}

void ShardStore::inspect(const Visit& look) const {
  if (departures_) alias::cuda::synchronize(departures_.get());
  for (std::size_t i = 0; i < extents_.size(); ++i) {
    if (departures_) {
      look(i, homes_[i]);
    } else {
      look(i, download(std::span(homes_[i], extents_[i].stored), stream_).data());
    }
  }
}

}  // namespace ldatrain::lda::cuda
