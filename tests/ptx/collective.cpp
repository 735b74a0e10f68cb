// Instructions that involve other lanes or other warps. The scheduler does the waiting.
#include "tests/ptx/machine.hpp"

namespace ldatrain::ptx {
namespace {

std::uint32_t members(const Warp& warp, const Instruction& instruction, std::uint32_t lane) {
  return static_cast<std::uint32_t>(warp.read(instruction.operands[instruction.count - 1])[lane]) &
         warp.alive;
}

enum class Shuffle : std::uint8_t { kUp, kDown, kButterfly, kIndex };

/// `shfl d[|p], a, b, c, members`
template <Shuffle kMode>
void shuffle(Warp& warp, const Instruction& instruction, std::uint32_t mask) {
  const Operand* in = &instruction.operands[instruction.count - 4];
  const Lanes values = warp.read(in[0]);
  const Lanes& offsets = warp.read(in[1]);
  const Lanes& clamps = warp.read(in[2]);
  const Lanes& masks = warp.read(in[3]);
  const std::uint64_t alive = warp.alive;
  Lanes taken;  // NOLINT: filled below
  Lanes valid;  // NOLINT
#pragma omp simd
  for (std::int64_t self = 0; self < std::int64_t{kLanes}; ++self) {
    const auto b = static_cast<std::int64_t>(offsets[self] & 31);
    const auto segment = static_cast<std::int64_t>((clamps[self] >> 8) & 31);
    const std::int64_t bound =
        (self & segment) | (static_cast<std::int64_t>(clamps[self] & 31) & ~segment);
    std::int64_t other = (self & segment) | (b & ~segment);
    if (kMode == Shuffle::kUp) other = self - b;
    if (kMode == Shuffle::kDown) other = self + b;
    if (kMode == Shuffle::kButterfly) other = self ^ b;
    const bool is_valid = kMode == Shuffle::kUp ? other >= bound : other <= bound;
    other = is_valid ? other : self;
    const std::uint64_t value = values[other];
    taken[self] = (((masks[self] & alive) >> other) & 1) != 0 ? value : 0xcdcdcdcd;
    valid[self] = is_valid ? 1 : 0;
  }
  const auto assign = [&](Operand target, const Lanes& from) {
    Lanes& to = warp.registers[target];
    if (mask == kFullMask) {
      to = from;
    } else {
      for_lanes(mask, [&](std::uint32_t lane) { to[lane] = from[lane]; });
    }
  };
  assign(instruction.operands[0], taken);
  if (instruction.count == 6) assign(instruction.operands[1], valid);
}

/// `Result` gives a lane's result from the members for which the predicate holds, and all members.
template <class Result>
Handler vote(Result /*unused*/) {
  return [](Warp& warp, const Instruction& instruction, std::uint32_t mask) {
    const std::uint32_t holding = warp.holds(instruction.operands[1]);
    for_lanes(mask, [&](std::uint32_t lane) {
      const std::uint32_t all = members(warp, instruction, lane);
      warp.registers[instruction.operands[0]][lane] = Result()(holding & all, all);
    });
  };
}

template <class T>
void match_any(Warp& warp, const Instruction& instruction, std::uint32_t mask) {
  const Lanes values = warp.read(instruction.operands[1]);
  for_lanes(mask, [&](std::uint32_t lane) {
    std::uint64_t same = 0;
    for (std::uint64_t other = 0; other < kLanes; ++other) {
      same |= std::uint64_t{static_cast<T>(values[other] ^ values[lane]) == 0} << other;
    }
    warp.registers[instruction.operands[0]][lane] = same & members(warp, instruction, lane);
  });
}

/// A barrier's handler runs when the block is released.
template <class Result>
Handler reducing_barrier(Result /*unused*/) {
  return [](Warp& warp, const Instruction& instruction, std::uint32_t mask) {
    for_lanes(mask, [&](std::uint32_t lane) {
      warp.registers[instruction.operands[0]][lane] = Result()(*warp.block);
    });
  };
}

void nothing(Warp& /*warp*/, const Instruction& /*instruction*/, std::uint32_t /*mask*/) {}

void fence(Warp& warp, const Instruction& /*instruction*/, std::uint32_t /*mask*/) {
  race_finder.fence(warp.block->visitor);
}

Handler barrier(const Opcode& opcode, std::size_t operands) {
  if (opcode.words.size() == 2 && opcode.has("sync") && operands == 1) return nothing;
  if (!opcode.has("red") || operands != 3) return nullptr;
  if (opcode.has("popc")) return reducing_barrier([](const Block& b) { return b.votes; });
  if (opcode.has("or")) return reducing_barrier([](const Block& b) { return b.votes > 0; });
  return reducing_barrier([](const Block& b) { return b.votes == b.arrived; });
}

Handler among_lanes(const Opcode& opcode) {
  using Mask = std::uint32_t;
  if (opcode.name() == "shfl") {
    if (opcode.has("up")) return shuffle<Shuffle::kUp>;
    if (opcode.has("down")) return shuffle<Shuffle::kDown>;
    return opcode.has("bfly") ? shuffle<Shuffle::kButterfly> : shuffle<Shuffle::kIndex>;
  }
  if (opcode.name() == "vote") {
    if (opcode.has("ballot")) return vote([](Mask holding, Mask) { return holding; });
    if (opcode.has("any")) return vote([](Mask holding, Mask) { return holding != 0; });
    if (opcode.has("all")) return vote([](Mask holding, Mask all) { return holding == all; });
  }
  if (opcode.name() == "match" && opcode.has("any")) {
    return opcode.has("b64") ? match_any<std::uint64_t> : match_any<std::uint32_t>;
  }
  if (opcode.name() == "bar") return [](Warp& warp, const Instruction&, Mask) { ++warp.barriers; };
  return nullptr;
}

}  // namespace

bool decode_collective(const Opcode& opcode, Instruction& instruction) {
  const std::string_view name = opcode.name();
  if (name == "membar" || name == "fence" || name == "nanosleep") {
    instruction.flow = Flow::kYield;
    instruction.run = name == "nanosleep" || opcode.has("cta") ? nothing : fence;
  } else if (name == "activemask") {
    instruction.run = [](Warp& warp, const Instruction& at, std::uint32_t mask) {
      for_lanes(mask, [&](std::uint32_t lane) { warp.registers[at.operands[0]][lane] = mask; });
    };
  } else if (name == "trap") {
    instruction.run = [](Warp&, const Instruction&, std::uint32_t) { throw Trap("a trap"); };
  } else if (name == "bar" && !opcode.has("warp")) {
    instruction.flow = Flow::kBarrier;
    instruction.run = barrier(opcode, instruction.count);
  } else if (opcode.has("sync")) {
    instruction.flow = Flow::kCollective;
    instruction.run = among_lanes(opcode);
  }
  return instruction.run != nullptr;
}

}  // namespace ldatrain::ptx
