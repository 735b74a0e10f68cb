#pragma once

#include <cstddef>
#include <cstdint>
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
  std::uint64_t allocate(std::size_t bytes);
  void free(std::uint64_t address);
  std::uint64_t used() const { return used_; }

  std::byte* at(std::uint64_t address, std::size_t bytes) {
    const std::uint64_t number = (address - kGlobalWindow) >> kOffsetBits;
    const std::uint64_t offset = address & ((std::uint64_t{1} << kOffsetBits) - 1);
    if (number >= allocations_.size() || offset + bytes > allocations_[number].size()) {
      refuse(address);
    }
    return allocations_[number].data() + offset;
  }

 private:
  static constexpr int kOffsetBits = 38;

  [[noreturn]] static void refuse(std::uint64_t address);

  std::vector<std::vector<std::byte>> allocations_;
  std::uint64_t used_ = 0;
};

GlobalMemory& global_memory();

}  // namespace ldatrain::ptx
