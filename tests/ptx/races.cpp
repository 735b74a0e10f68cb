#include "tests/ptx/races.hpp"

#include <string>

#include "tests/ptx/memory.hpp"

namespace ldatrain::ptx {

void RaceFinder::start_launch() {
  first_epoch_ += static_cast<std::uint32_t>(epochs_.size());
  epochs_.clear();
  fences_ = 0;
}

RaceFinder::Visitor RaceFinder::start_block(std::uint64_t block) {
  const auto epoch = static_cast<std::uint32_t>(first_epoch_ + epochs_.size());
  if (epoch >> (32 - kEpochShift) != 0) throw Trap("more blocks than the interpreter can number");
  epochs_.push_back({block});
  return {epoch, 0};
}

void RaceFinder::fence(Visitor& visitor) {
  Epoch& ended = epochs_[visitor.epoch - first_epoch_];
  ended.fence = ++fences_;
  visitor.epoch = start_block(ended.block).epoch;
}

std::uint32_t RaceFinder::meet(std::uint32_t mark, Visitor visitor, Kind kind, bool changes) const {
  const Epoch& last = epochs_[(mark >> kEpochShift) - first_epoch_];
  const std::uint64_t block = epochs_[visitor.epoch - first_epoch_].block;
  // Of many blocks only the last is known, so any fence is taken to order them all.
  if ((mark & kManyBlocks) != 0 ? visitor.seen_fences > 0
                                : last.block == block || last.fence <= visitor.seen_fences) {
    return 0;
  }
  std::uint32_t conflicts = kWrite;
  if (kind == kRead) conflicts = kWrite | kAtomicWrite;
  if (kind == kAtomicWrite) conflicts = kWrite | kRead;
  if (kind == kWrite) conflicts = kRead | kAtomicRead | kAtomicWrite | (changes ? kWrite : 0);
  if ((mark & conflicts) == 0) return (mark % kManyBlocks) | kManyBlocks;
  throw Trap("a race in global memory between block " + std::to_string(block) + " and " +
             (last.block == block ? "another" : "block " + std::to_string(last.block)));
}

}  // namespace ldatrain::ptx
