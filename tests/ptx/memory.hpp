#pragma once

#include <cstddef>
#include <cstdint>
#include <map>
#include <stdexcept>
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

/// Device memory. An address holds its allocation's number, so an overrun lands in no other.
class GlobalMemory {
 public:
  /// The owner of memory that every device may use.
  static constexpr int kAnyDevice = -1;

  std::uint64_t allocate(std::size_t bytes, int device = kAnyDevice);
  void free(std::uint64_t address);
  std::uint64_t used(int device) { return used_[device]; }

  /// From now on, at() refuses the memory of other devices.
  GlobalMemory& seen_from(int device) {
    viewer_ = device;
    return *this;
  }

  std::byte* at(std::uint64_t address, std::size_t bytes) {
    const std::uint64_t number = (address - kGlobalWindow) >> kOffsetBits;
    const std::uint64_t offset = address & ((std::uint64_t{1} << kOffsetBits) - 1);
    if (number >= allocations_.size() || offset + bytes > allocations_[number].bytes.size()) {
      refuse(address);
    }
    Allocation& found = allocations_[number];
    if (found.device != viewer_ && found.device != kAnyDevice) refuse_device();
    return found.bytes.data() + offset;
  }

 private:
  static constexpr int kOffsetBits = 38;

  struct Allocation {
    std::vector<std::byte> bytes;
    int device;
  };

  [[noreturn]] static void refuse(std::uint64_t address);
  [[noreturn]] static void refuse_device();

  std::vector<Allocation> allocations_;
  std::map<int, std::uint64_t> used_;
  int viewer_ = 0;
};

GlobalMemory& global_memory();

}  // namespace ldatrain::ptx
