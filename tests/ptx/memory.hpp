#pragma once

#include <cstddef>
#include <cstdint>
#include <cstdlib>
#include <deque>
#include <map>
#include <memory>
#include <stdexcept>
#include <utility>
#include <vector>

namespace ldatrain::ptx {

/// Anything that a real device would refuse, or would get wrong. It ends the program.
class Trap : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

/// What fresh memory holds.
inline constexpr std::byte kPoison{0xcd};

/// Generic addresses carry their space in the top bits. None is valid on the host.
inline constexpr std::uint64_t kGlobalWindow = std::uint64_t{4} << 60;
inline constexpr std::uint64_t kSharedWindow = std::uint64_t{5} << 60;
inline constexpr std::uint64_t kLocalWindow = std::uint64_t{6} << 60;
constexpr std::uint64_t window_of(std::uint64_t address) { return address >> 60 << 60; }

/// Device memory. Each allocation, and each array that is fenced off in one, has a region of
/// addresses of its own, with a gap of invalid ones around it. So an overrun lands in no other.
class GlobalMemory {
 public:
  /// The owner of memory that every device may use.
  static constexpr int kAnyDevice = -1;

  struct Location {
    std::byte* bytes;
    std::uint32_t* marks;   ///< One for each byte, for RaceFinder.
    std::uint64_t address;  ///< In the allocation's own region.
  };

  std::uint64_t allocate(std::size_t bytes, int device = kAnyDevice);
  /// Another address for the same memory, through which only these bytes can be reached.
  std::uint64_t fence_off(std::uint64_t address, std::size_t bytes);
  void free(std::uint64_t address);
  std::uint64_t used(int device) { return used_[device]; }

  /// From now on, at() refuses the memory of other devices.
  GlobalMemory& seen_from(int device) {
    viewer_ = device;
    return *this;
  }

  Location locate(std::uint64_t address, std::size_t bytes) {
    if (region_of(address) >= regions_.size()) refuse(address);
    const Region& region = regions_[region_of(address)];
    const std::uint64_t offset = offset_of(address);
    if (offset < region.begin || offset + bytes > region.end) refuse(address);
    Allocation& found = *region.allocation;
    if (found.device != viewer_ && found.device != kAnyDevice) refuse_device();
    return {found.bytes.data() + offset, found.marks.get() + offset, found.address + offset};
  }
  std::byte* at(std::uint64_t address, std::size_t bytes) { return locate(address, bytes).bytes; }

 private:
  static constexpr int kOffsetBits = 38;

  struct Free {
    void operator()(std::uint32_t* memory) const { std::free(memory); }
  };

  struct Allocation {
    std::vector<std::byte> bytes;
    std::unique_ptr<std::uint32_t, Free> marks;
    int device = kAnyDevice;
    std::uint64_t address = 0;
    /// The addresses of its fenced arrays, by their begins and ends.
    std::map<std::pair<std::uint64_t, std::uint64_t>, std::uint64_t> arrays;
  };

  /// Offsets count from the start of the allocation, in every region.
  struct Region {
    Allocation* allocation;
    std::uint64_t begin;
    std::uint64_t end;
  };

  static std::uint64_t region_of(std::uint64_t address) {
    return (address - kGlobalWindow) >> kOffsetBits;
  }
  static std::uint64_t offset_of(std::uint64_t address) {
    return address & ((std::uint64_t{1} << kOffsetBits) - 1);
  }
  static std::uint64_t address_in(std::uint64_t region, std::uint64_t offset) {
    return kGlobalWindow + (region << kOffsetBits) + offset;
  }
  std::uint64_t add(Region region);
  [[noreturn]] static void refuse(std::uint64_t address);
  [[noreturn]] static void refuse_device();

  std::deque<Allocation> allocations_;
  std::vector<Region> regions_;
  std::map<int, std::uint64_t> used_;
  int viewer_ = 0;
};

GlobalMemory& global_memory();

}  // namespace ldatrain::ptx
