#include "tests/ptx/memory.hpp"

namespace ldatrain::ptx {

std::uint64_t GlobalMemory::allocate(std::size_t bytes, int device) {
  allocations_.push_back({std::vector(bytes, kPoison), device});
  used_[device] += bytes;
  return kGlobalWindow + ((allocations_.size() - 1) << kOffsetBits);
}

void GlobalMemory::free(std::uint64_t address) {
  const std::uint64_t number = (address - kGlobalWindow) >> kOffsetBits;
  if (number >= allocations_.size() ||
      allocations_[number].bytes.data() != seen_from(allocations_[number].device).at(address, 1)) {
    throw Trap("freeing what is not an allocation");
  }
  used_[allocations_[number].device] -= allocations_[number].bytes.size();
  allocations_[number].bytes = std::vector<std::byte>();
}

void GlobalMemory::refuse(std::uint64_t address) {
  throw Trap(window_of(address) == kGlobalWindow ? "out of bounds, or freed, in global memory"
                                                 : "a host pointer, or a wild one, on the device");
}

void GlobalMemory::refuse_device() { throw Trap("the memory of another device"); }

GlobalMemory& global_memory() {
  static GlobalMemory memory;
  return memory;
}

}  // namespace ldatrain::ptx
