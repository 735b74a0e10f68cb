// Loads, stores and atomics, with their checks and counts.
#include <cstring>
#include <span>
#include <utility>

#include "tests/ptx/machine.hpp"

namespace ldatrain::ptx {
namespace {

[[noreturn]] void refuse_bounds(const char* memory) {
  throw Trap(std::string("out of bounds in ") + memory);
}

/// Where one instruction's lanes go in memory.
class Access {
 public:
  Access(Warp& warp, const Instruction& instruction, Operand address, std::uint32_t bytes,
         bool reads, bool writes)
      : warp_(warp),
        block_(*warp.block),
        instruction_(instruction),
        addresses_(warp.read(address)),
        bytes_(bytes),
        reads_(reads),
        writes_(writes) {
    if (instruction.releases) race_finder.fence(block_.visitor);
  }

  /// A store passes the bytes that it will put there.
  [[gnu::always_inline]] std::byte* at(std::uint32_t lane, const std::byte* stored = nullptr) {
    const std::uint64_t address = addresses_[lane] + instruction_.offset;
    if ((address & (bytes_ - 1)) != 0) throw Trap("a misaligned address");
    const Space space = instruction_.space;
    const std::uint64_t window = space == Space::kGeneric ? window_of(address) : 0;
    if (space == Space::kShared || window == kSharedWindow)
      return shared(static_cast<std::uint32_t>(address), lane);
    if (space == Space::kParam) return within(block_.launch->parameters, address, "the parameters");
    if (space == Space::kLocal || window == kLocalWindow) {
      const std::size_t frame = warp_.local.size() / kLanes;
      return within(std::span(warp_.local).subspan(lane * frame, frame), address - window,
                    "local memory");
    }
    return global(address, stored);
  }

  /// Adds the instruction to the launch's traffic.
  void count() {
    if (!block_.launch->counts_traffic) return;
    Traffic& traffic = block_.launch->traffic;
    std::uint64_t last = 0;
    for (const std::uint64_t address : distinct(std::span(globals_).first(global_count_))) {
      if (const std::uint64_t sector = address / 32; std::exchange(last, sector) != sector) {
        ++traffic.sector_requests;
        if (reads_) block_.sectors_read.push_back(sector);
        if (writes_) block_.sectors_written.push_back({sector, 0});
      }
      if (writes_) block_.sectors_written.back().bytes |= (~0U >> (32 - bytes_)) << (address % 32);
    }
    // A pass serves each bank once, and 128 bytes of requests: a warp, a half or a quarter.
    std::array<std::array<std::uint32_t, 32>, 4> passes{};
    for (const std::uint64_t word : distinct(std::span(words_).first(word_count_))) {
      ++passes[word >> 32][word % 32];
    }
    for (const auto& banks : passes)
      traffic.bank_conflicts += std::max(std::ranges::max(banks), 1U) - 1;
  }

 private:
  static std::span<std::uint64_t> distinct(std::span<std::uint64_t> values) {
    if (!std::ranges::is_sorted(values)) std::ranges::sort(values);
    return values.first(values.size() - std::ranges::unique(values).size());
  }

  [[gnu::always_inline]] std::byte* within(std::span<std::byte> memory, std::uint64_t offset,
                                           const char* name) const {
    if (offset >= memory.size() || offset + bytes_ > memory.size()) refuse_bounds(name);
    return &memory[offset];
  }

  [[gnu::always_inline]] std::byte* global(std::uint64_t address, const std::byte* stored) {
    const GlobalMemory::Location found = memory_.locate(address, bytes_);
    if (is_watched_) watch_global(found, stored);
    return found.bytes;
  }

  void watch_global(const GlobalMemory::Location& found, const std::byte* stored) {
    // Lanes often read the same address, and the second has nothing to add.
    if (!writes_ && global_count_ > 0 && globals_[global_count_ - 1] == found.address) return;
    globals_[global_count_++] = found.address;
    RaceFinder::Kind kind = writes_ ? RaceFinder::kWrite : RaceFinder::kRead;
    if (instruction_.may_race) {
      kind = writes_ ? RaceFinder::kAtomicWrite : RaceFinder::kAtomicRead;
      if (reads_) race_finder.read_atomically(block_.visitor);
    }
    race_finder.visit({found.marks, bytes_}, block_.visitor, kind,
                      stored != nullptr && std::memcmp(stored, found.bytes, bytes_) != 0);
  }

  [[gnu::always_inline]] std::byte* shared(std::uint32_t address, std::uint32_t lane) {
    const std::uint32_t number = (address >> kSharedBits) - 1;
    const Extent variable = number < block_.variables.size() ? block_.variables[number] : Extent{};
    std::byte* found = within(std::span(block_.shared).subspan(variable.offset, variable.size),
                              address & ((1U << kSharedBits) - 1), "shared memory");
    if (is_watched_) watch_shared(static_cast<std::uint32_t>(found - block_.shared.data()), lane);
    return found;
  }

  void watch_shared(std::uint32_t offset, std::uint32_t lane) {
    words_[word_count_++] = (std::uint64_t{lane * std::max(bytes_, 4U) / 128} << 32) | (offset / 4);
    const Touch touch{
        block_.barriers, warp_.barriers, static_cast<std::uint16_t>(warp_.first_thread + lane),
        static_cast<std::uint8_t>(bytes_ < 4 ? ((1U << bytes_) - 1) << (offset % 4) : 15),
        instruction_.may_race};
    for (std::uint32_t word = offset / 4; word * 4 < offset + bytes_; ++word) {
      record(block_.history[word], touch);
    }
  }

  /// Two threads' accesses need a barrier between them, unless both read or both may race.
  void record(WordHistory& history, const Touch& now) const {
    const auto check = [&](const Touch& past) {
      if (past.barriers != now.barriers || past.thread == now.thread ||
          (past.bytes & now.bytes) == 0 || (past.may_race && now.may_race) ||
          (past.thread / kLanes == now.thread / kLanes &&
           past.warp_barriers != now.warp_barriers)) {
        return;
      }
      throw Trap("a race in shared memory between threads " + std::to_string(past.thread) +
                 " and " + std::to_string(now.thread));
    };
    check(history.write);
    if (writes_) {
      std::ranges::for_each(history.reads, check);
      history.write = now;
      return;
    }
    if (history.reads[0].thread != now.thread) history.reads[1] = history.reads[0];
    history.reads[0] = now;
  }

  GlobalMemory& memory_ = global_memory();
  Warp& warp_;
  Block& block_;
  const Instruction& instruction_;
  const Lanes& addresses_;
  std::uint32_t bytes_;
  bool reads_;
  bool writes_;
  bool is_watched_ = block_.launch->finds_races || block_.launch->counts_traffic;
  std::array<std::uint64_t, kLanes> globals_;  // NOLINT: filled up to the counts below
  std::array<std::uint64_t, kLanes> words_;    // NOLINT
  std::size_t global_count_ = 0;
  std::size_t word_count_ = 0;
};

template <class T>
T get(const std::byte* from) {
  T value;
  std::memcpy(&value, from, sizeof value);
  return value;
}

template <class T>
void load(Warp& warp, const Instruction& instruction, std::uint32_t mask) {
  const std::uint32_t parts = instruction.count - 1;
  Access access(warp, instruction, instruction.operands[parts], parts * sizeof(T), true, false);
  if (instruction.space == Space::kParam && instruction.operands[parts] < 0 && mask == kFullMask) {
    for (std::uint32_t i = 0; i < parts; ++i) {
      warp.registers[instruction.operands[i]].fill(to_bits(get<T>(access.at(0) + (i * sizeof(T)))));
    }
    return;
  }
  for_lanes(mask, [&](std::uint32_t lane) {
    const std::byte* from = access.at(lane);
    for (std::uint32_t i = 0; i < parts; ++i) {
      warp.registers[instruction.operands[i]][lane] = to_bits(get<T>(from + (i * sizeof(T))));
    }
  });
  access.count();
}

template <class T>
void store(Warp& warp, const Instruction& instruction, std::uint32_t mask) {
  const std::uint32_t parts = instruction.count - 1;
  Access access(warp, instruction, instruction.operands[0], parts * sizeof(T), false, true);
  for_lanes(mask, [&](std::uint32_t lane) {
    std::array<std::byte, 4 * sizeof(T)> stored{};
    for (std::uint32_t i = 0; i < parts; ++i) {
      std::memcpy(&stored[i * sizeof(T)], &warp.read(instruction.operands[i + 1])[lane], sizeof(T));
    }
    std::byte* to = access.at(lane, stored.data());
    for (std::uint32_t i = 0; i < parts; ++i) {
      std::memcpy(to + (i * sizeof(T)), &stored[i * sizeof(T)], sizeof(T));
    }
  });
  access.count();
}

/// `Update` gives the new value from the old one and the instruction's two last operands.
template <class T, class Update>
Handler atomic(Update /*unused*/) {
  return [](Warp& warp, const Instruction& instruction, std::uint32_t mask) {
    const auto& operands = instruction.operands;
    Access access(warp, instruction, operands[1], sizeof(T), true, true);
    for_lanes(mask, [&](std::uint32_t lane) {
      std::byte* at = access.at(lane);
      const T old = get<T>(at);
      const T made = Update()(old, from_bits<T>(warp.read(operands[2])[lane]),
                              from_bits<T>(warp.read(operands[instruction.count - 1])[lane]));
      std::memcpy(at, &made, sizeof made);
      warp.registers[operands[0]][lane] = to_bits(old);
    });
    access.count();
  };
}

template <class T>
Handler atomic_of(const Opcode& opcode) {
  if (opcode.has("add")) return atomic<T>([](T old, T a, T) { return old + a; });
  if (opcode.has("min")) return atomic<T>([](T old, T a, T) { return std::min(old, a); });
  if (opcode.has("max")) return atomic<T>([](T old, T a, T) { return std::max(old, a); });
  if (opcode.has("or")) return atomic<T>([](T old, T a, T) { return old | a; });
  if (opcode.has("and")) return atomic<T>([](T old, T a, T) { return old & a; });
  if (opcode.has("exch")) return atomic<T>([](T, T a, T) { return a; });
  if (opcode.has("cas")) return atomic<T>([](T old, T a, T b) { return old == a ? b : old; });
  return nullptr;
}

}  // namespace

bool decode_access(const Opcode& opcode, Instruction& instruction) {
  const std::string_view name = opcode.name();
  if (name != "ld" && name != "st" && name != "atom") return false;
  opcode.allow(
      "global shared local param v2 v4 nc ca cg volatile relaxed acquire release gpu cta "
      "add min max or and exch cas");
  if (opcode.has("param")) {
    if (instruction.space != Space::kLocal) instruction.space = Space::kParam;
  } else {
    instruction.space = Space::kGeneric;
    if (opcode.has("global")) instruction.space = Space::kGlobal;
    if (opcode.has("shared")) instruction.space = Space::kShared;
    if (opcode.has("local")) instruction.space = Space::kLocal;
  }
  // The CUB of CUDA 12.0 passes flags between blocks with "cg", which bypasses a block's cache.
  instruction.may_race = opcode.has("cg") || name == "atom" || opcode.has("volatile") ||
                         opcode.has("relaxed") || opcode.has("acquire") || opcode.has("release");
  instruction.releases = opcode.has("release") && !opcode.has("cta");
  if (name == "ld" && instruction.may_race) instruction.flow = Flow::kYield;
  if (name == "atom") {
    instruction.run = for_type<std::uint32_t, std::uint64_t, std::int32_t>(
        opcode.type(), [&]<class T>() { return atomic_of<T>(opcode); });
  } else {
    instruction.run =
        for_type<std::uint8_t, std::uint16_t, std::uint32_t, std::uint64_t, std::int8_t,
                 std::int16_t, std::int32_t, std::int64_t, float, double>(
            opcode.type(), [&]<class T>() { return name == "ld" ? load<T> : store<T>; });
  }
  return instruction.run != nullptr;
}

}  // namespace ldatrain::ptx
