#pragma once

#include <algorithm>
#include <array>
#include <cstdint>
#include <limits>
#include <string>
#include <string_view>
#include <vector>

/// A kernel, decoded for running.
namespace ldatrain::ptx {

inline constexpr std::uint32_t kLanes = 32;

/// A register in each lane of a warp. A reader takes as many low bits as its type has.
struct alignas(64) Lanes : std::array<std::uint64_t, kLanes> {};

/// A register's number, or the complement of a constant's.
using Operand = std::int32_t;
inline constexpr Operand kNone = std::numeric_limits<Operand>::max();

enum class Space : std::uint8_t { kGeneric, kGlobal, kShared, kLocal, kParam };

enum class Flow : std::uint8_t {
  kNext,
  kYield,       ///< It may be part of a wait for another warp.
  kCollective,  ///< It waits for the lanes of the mask in its last operand.
  kBarrier,
  kBranch,
  kExit,
};

struct Warp;
struct Instruction;
using Handler = void (*)(Warp& warp, const Instruction& instruction, std::uint32_t mask);

struct Instruction {
  Handler run = nullptr;
  Flow flow = Flow::kNext;
  Space space = Space::kGeneric;
  bool is_fp64 = false;
  bool may_race = false;  ///< Volatile or atomic.
  bool releases = false;  ///< It includes a fence for other blocks.
  bool guard_is_negated = false;
  std::uint8_t count = 0;
  Operand guard = kNone;
  std::array<Operand, 7> operands{};  ///< As written, with vectors and addresses flattened.
  std::int64_t offset = 0;            ///< Of an address, or the target of a branch.
};

/// An opcode's words: `ld`, `global`, `v2`, `u32`.
struct Opcode {
  std::vector<std::string_view> words;

  std::string_view name() const { return words.front(); }
  std::string_view type() const { return words.back(); }
  bool has(std::string_view word) const { return std::ranges::find(words, word) != words.end(); }
  /// Throws Trap if a word between the name and the last `types` words is not in `known`.
  void allow(std::string_view known, std::size_t types = 1) const;
};

/// Each completes `instruction`, whose operands are set, if it knows the opcode.
bool decode_arithmetic(const Opcode& opcode, Instruction& instruction);
bool decode_access(const Opcode& opcode, Instruction& instruction);
bool decode_collective(const Opcode& opcode, Instruction& instruction);

struct Extent {
  std::uint32_t offset;
  std::uint32_t size;
};

/// Shared variable i has the addresses from (i + 1) << kSharedBits on. Variable 0 is the dynamic
/// one.
inline constexpr int kSharedBits = 20;

struct Kernel {
  struct Special {
    std::string name;
    Operand target;
  };

  std::string name;
  std::vector<Instruction> code;
  std::vector<std::string_view> text;  ///< Of each instruction.
  std::vector<Lanes> constants;
  std::vector<Special> specials;  ///< Such as %tid.x, each copied to a register at the start.
  std::uint32_t registers = 0;
  std::vector<Extent> parameters;
  std::vector<Extent> shared = {{0, 0}};
  std::uint32_t parameter_bytes = 0;
  std::uint32_t shared_bytes = 0;
  std::uint32_t local_bytes = 0;
  std::uint32_t most_threads = 1024;
};

/// Decodes one kernel of a module, with its calls inlined. `module` must outlive it.
Kernel parse_kernel(std::string_view module, std::string_view name);

}  // namespace ldatrain::ptx
