#pragma once

#include <array>
#include <bit>
#include <cstdint>
#include <type_traits>
#include <vector>

#include "tests/ptx/control.hpp"
#include "tests/ptx/memory.hpp"
#include "tests/ptx/program.hpp"
#include "tests/ptx/races.hpp"

/// The state of a running kernel.
namespace ldatrain::ptx {

inline constexpr std::uint32_t kFullMask = ~0U;

struct Launch {
  const Kernel* kernel;
  std::array<std::uint32_t, 3> grid;
  std::array<std::uint32_t, 3> block;
  std::uint32_t dynamic_shared_bytes;
  std::vector<std::byte> parameters;
  bool counts_traffic;
  bool finds_races;
  Traffic traffic = {};
};

/// Runs all blocks. A `seed` of zero runs warps in order, and others in a random order.
void run(Launch& launch, std::uint64_t seed);

/// An access to a word of shared memory, kept to find races.
struct Touch {
  std::uint32_t barriers = 0;  ///< Block::barriers at the time, and the same of its warp.
  std::uint32_t warp_barriers = 0;
  std::uint16_t thread = 0;
  std::uint8_t bytes = 0;  ///< As a mask.
  bool may_race = false;
};

struct WordHistory {
  Touch write;
  std::array<Touch, 2> reads;  ///< The latest, and the latest by another thread.
};

struct SectorWrite {
  std::uint64_t sector;
  std::uint32_t bytes;  ///< As a mask.
};

struct Block {
  Launch* launch = nullptr;
  std::vector<Warp> warps;
  std::vector<Extent> variables;
  std::vector<std::byte> shared;
  std::vector<WordHistory> history;
  std::uint32_t barriers = 0;  ///< Passed so far.
  std::uint32_t alive = 0;     ///< Threads.
  std::uint32_t arrived = 0;   ///< Threads at the barrier.
  std::uint32_t votes = 0;     ///< Of those, the ones whose predicate was true.
  RaceFinder::Visitor visitor;
  std::vector<std::uint64_t> sectors_read;
  std::vector<SectorWrite> sectors_written;
};

/// Lanes of a warp that are at the same instruction.
struct Path {
  enum class State : std::uint8_t { kReady, kWaitsForLanes, kWaitsForBlock };

  std::uint32_t pc;
  std::uint32_t mask;
  State state = State::kReady;
};

struct Warp {
  Block* block = nullptr;
  const Lanes* constants = nullptr;
  std::uint32_t first_thread = 0;
  std::uint32_t alive = 0;  ///< As a mask.
  std::uint32_t barriers = 0;
  std::vector<Path> paths;
  std::vector<Lanes> registers;
  std::vector<std::byte> local;

  const Lanes& read(Operand operand) const {
    return operand < 0 ? constants[~operand] : registers[operand];
  }
  /// The lanes in which a predicate holds.
  std::uint32_t holds(Operand predicate) const {
    const Lanes& values = read(predicate);
    std::uint64_t mask = 0;
    for (std::uint64_t lane = 0; lane < kLanes; ++lane) mask |= (values[lane] & 1) << lane;
    return static_cast<std::uint32_t>(mask);
  }
};

template <class Visit>
inline void for_lanes(std::uint32_t mask, const Visit& visit) {
  for (; mask != 0; mask &= mask - 1) visit(static_cast<std::uint32_t>(std::countr_zero(mask)));
}

template <class T>
T from_bits(std::uint64_t bits) {
  if constexpr (std::is_same_v<T, float>) {
    return std::bit_cast<float>(static_cast<std::uint32_t>(bits));
  } else if constexpr (std::is_same_v<T, double>) {
    return std::bit_cast<double>(bits);
  } else if constexpr (std::is_same_v<T, bool>) {
    return (bits & 1) != 0;
  } else {
    return static_cast<T>(bits);
  }
}

template <class T>
std::uint64_t to_bits(T value) {
  if constexpr (std::is_same_v<T, float>) {
    return std::bit_cast<std::uint32_t>(value);
  } else if constexpr (std::is_same_v<T, double>) {
    return std::bit_cast<std::uint64_t>(value);
  } else {
    return static_cast<std::uint64_t>(value);  // NOLINT(bugprone-signed-char-misuse)
  }
}

template <class T>
constexpr bool is_named(std::string_view type) {
  constexpr std::array<std::string_view, 4> kWidths = {"8", "16", "32", "64"};
  if (type.substr(1) != kWidths[std::countr_zero(sizeof(T))]) return false;
  if (std::is_floating_point_v<T>) return type[0] == 'f';
  return std::is_signed_v<T> ? type[0] == 's' : type[0] == 'u' || type[0] == 'b';
}

/// `make.operator()<T>()` for the one of `Types` that PTX calls `type`; null if there is none.
template <class... Types, class Make>
Handler for_type(std::string_view type, const Make& make) {
  Handler made = nullptr;
  ((made = is_named<Types>(type) ? make.template operator()<Types>() : made), ...);
  return made;
}

}  // namespace ldatrain::ptx
