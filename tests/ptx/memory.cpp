#include "tests/ptx/memory.hpp"

#include <algorithm>

namespace ldatrain::ptx {

std::uint64_t GlobalMemory::add(Region region) {
  if (window_of(address_in(regions_.size(), 0)) != kGlobalWindow) throw Trap("too many arrays");
  regions_.push_back(region);
  return address_in(regions_.size() - 1, region.begin);
}

std::uint64_t GlobalMemory::allocate(std::size_t bytes, int device) {
  Allocation& made = allocations_.emplace_back();
  made.bytes.assign(bytes, kPoison);
  // Unlike a vector, calloc leaves the pages that no kernel uses untouched.
  made.marks.reset(static_cast<std::uint32_t*>(std::calloc(bytes, sizeof(std::uint32_t))));
  made.device = device;
  made.address = add({&made, 0, bytes});
  used_[device] += bytes;
  return made.address;
}

std::uint64_t GlobalMemory::fence_off(std::uint64_t address, std::size_t bytes) {
  const Region outer = regions_.at(region_of(address));
  const std::uint64_t begin = offset_of(address);
  const std::uint64_t end = std::min(begin + bytes, outer.end);
  std::uint64_t& known = outer.allocation->arrays[{begin, end}];
  if (known == 0) known = add({outer.allocation, begin, end});
  return known;
}

void GlobalMemory::free(std::uint64_t address) {
  Allocation* freed =
      region_of(address) < regions_.size() ? regions_[region_of(address)].allocation : nullptr;
  if (freed == nullptr || freed->address != address)
    throw Trap("freeing what is not an allocation");
  used_[freed->device] -= freed->bytes.size();
  regions_[region_of(address)].end = 0;
  for (const auto& [extent, array] : freed->arrays) regions_[region_of(array)].end = 0;
  *freed = {};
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
