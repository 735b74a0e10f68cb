// Runs a grid: a few blocks at a time, started in order, with their warps interleaved.
#include <random>
#include <utility>

#include "tests/ptx/machine.hpp"

namespace ldatrain::ptx {
namespace {

using State = Path::State;
using Triple = std::array<std::uint32_t, 3>;

constexpr std::size_t kResidentBlocks = 3;

Triple unflatten(std::uint64_t index, Triple size) {
  return {static_cast<std::uint32_t>(index % size[0]),
          static_cast<std::uint32_t>(index / size[0] % size[1]),
          static_cast<std::uint32_t>(index / size[0] / size[1])};
}

std::uint32_t special(std::string_view name, const Launch& launch, std::uint64_t block,
                      std::uint32_t thread) {
  const std::size_t axis = name.back() - 'x';
  const std::uint32_t lane = thread % kLanes;
  if (name.starts_with("%tid.")) return unflatten(thread, launch.block).at(axis);
  if (name.starts_with("%ntid.")) return launch.block.at(axis);
  if (name.starts_with("%ctaid.")) return unflatten(block, launch.grid).at(axis);
  if (name.starts_with("%nctaid.")) return launch.grid.at(axis);
  if (name == "%laneid") return lane;
  if (name == "%lanemask_lt") return (1U << lane) - 1;
  if (name == "%lanemask_le") return (2U << lane) - 1;
  if (name == "%lanemask_ge") return kFullMask << lane;
  throw Trap("unknown register " + std::string(name));
}

void set_special(Lanes& lanes, std::string_view name, const Launch& launch, std::uint64_t block,
                 std::uint32_t first_thread) {
  lanes.fill(special(name, launch, block, first_thread));
  if (!name.starts_with("%tid.") && !name.starts_with("%lane")) return;
  for (std::uint32_t lane = 1; lane < kLanes; ++lane) {
    lanes[lane] = special(name, launch, block, first_thread + lane);
  }
}

void start(Block& block, Launch& launch, std::uint64_t index) {
  const Kernel& kernel = *launch.kernel;
  const std::uint32_t threads = launch.block[0] * launch.block[1] * launch.block[2];
  block.launch = &launch;
  block.visitor = race_finder.start_block(index);
  block.variables = kernel.shared;
  block.variables[0] = {(kernel.shared_bytes + 15) / 16 * 16, launch.dynamic_shared_bytes};
  block.shared.assign(block.variables[0].offset + launch.dynamic_shared_bytes, kPoison);
  block.history.resize(std::max(block.history.size(), (block.shared.size() / 4) + 1));
  ++block.barriers;
  block.alive = threads;
  block.warps.resize(std::max<std::size_t>(block.warps.size(), (threads + kLanes - 1) / kLanes));
  for (std::uint32_t first = 0; first < threads; first += kLanes) {
    Warp& warp = block.warps[first / kLanes];
    warp.block = &block;
    warp.constants = kernel.constants.data();
    warp.first_thread = first;
    warp.alive = kFullMask >> (kLanes - std::min(threads - first, kLanes));
    warp.paths = {{0, warp.alive}};
    warp.registers.resize(std::max<std::size_t>(warp.registers.size(), kernel.registers));
    warp.local.assign(std::size_t{kLanes} * kernel.local_bytes, kPoison);
    for (const Kernel::Special& special : kernel.specials) {
      set_special(warp.registers[special.target], special.name, launch, index, first);
    }
  }
}

/// Adds a finished block's sectors to the launch's traffic.
void count_sectors(Block& block) {
  Traffic& traffic = block.launch->traffic;
  std::vector<std::uint64_t>& read = block.sectors_read;
  std::ranges::sort(read);
  read.erase(std::ranges::unique(read).begin(), read.end());
  traffic.sectors_read += read.size();

  std::vector<SectorWrite>& written = block.sectors_written;
  std::ranges::sort(written, {}, &SectorWrite::sector);
  std::uint32_t bytes = 0;
  for (std::size_t i = 0; i < written.size(); ++i) {
    bytes |= written[i].bytes;
    if (i + 1 < written.size() && written[i + 1].sector == written[i].sector) continue;
    ++traffic.sectors_written;
    if (std::exchange(bytes, 0) != ~0U && !std::ranges::binary_search(read, written[i].sector)) {
      ++traffic.sectors_partly_written;
    }
  }
  read.clear();
  written.clear();
}

/// Lanes that meet at an instruction go on together.
void add_path(Warp& warp, Path path) {
  if (path.mask == 0) return;
  for (Path& other : warp.paths) {
    if (other.pc != path.pc ||
        (other.state == State::kWaitsForBlock) != (path.state == State::kWaitsForBlock)) {
      continue;
    }
    other.mask |= path.mask;
    if (other.state == State::kWaitsForLanes) other.state = State::kReady;
    return;
  }
  warp.paths.push_back(path);
}

/// Those of `present` whose whole member mask is present.
std::uint32_t complete_lanes(const Warp& warp, const Instruction& instruction,
                             std::uint32_t present) {
  const Lanes& masks = warp.read(instruction.operands[instruction.count - 1]);
  std::uint32_t complete = 0;
  for_lanes(present, [&](std::uint32_t lane) {
    if (((masks[lane] >> lane) & 1) == 0) throw Trap("a lane is not in its own member mask");
    if ((masks[lane] & warp.alive & ~present) == 0) complete |= 1U << lane;
  });
  return complete;
}

/// Takes the lanes of `path` through an instruction that may stop or divide them.
void divert(Warp& warp, const Instruction& instruction, Path path, std::uint32_t mask) {
  Block& block = *warp.block;
  if (instruction.flow == Flow::kBranch) {
    add_path(warp, {static_cast<std::uint32_t>(instruction.offset), mask});
  } else if (instruction.flow == Flow::kExit) {
    warp.alive &= ~mask;
    block.alive -= std::popcount(mask);
    for (Path& other : warp.paths) {
      if (other.state == State::kWaitsForLanes) other.state = State::kReady;
    }
  } else if (instruction.flow == Flow::kBarrier) {
    block.arrived += std::popcount(mask);
    if (instruction.count == 3)
      block.votes += std::popcount(warp.holds(instruction.operands[2]) & mask);
    add_path(warp, {path.pc, mask, State::kWaitsForBlock});
  } else {
    const std::uint32_t complete = complete_lanes(warp, instruction, mask);
    if (complete != 0) instruction.run(warp, instruction, complete);
    add_path(warp, {path.pc, mask & ~complete, State::kWaitsForLanes});
    mask &= ~complete;
  }
  add_path(warp, {path.pc + 1, path.mask & ~mask});
}

/// Runs `path` until it stops, divides, reaches `meeting` or has spent the budget.
void run_path(Warp& warp, Path path, std::uint32_t meeting, std::int64_t& budget) {
  Launch& launch = *warp.block->launch;
  const Instruction* code = launch.kernel->code.data();
  const int lanes = std::popcount(path.mask);
  try {
    do {
      const Instruction& instruction = code[path.pc];
      std::uint32_t mask = path.mask;
      if (instruction.guard != kNone) {
        mask &= warp.holds(instruction.guard) ^ (instruction.guard_is_negated ? kFullMask : 0);
      }
      launch.traffic.instructions += lanes;
      if (instruction.is_fp64) launch.traffic.fp64_instructions += lanes;
      --budget;
      if (mask == 0) {
        ++path.pc;
      } else if (instruction.flow <= Flow::kYield) {
        instruction.run(warp, instruction, mask);
        if (instruction.flow == Flow::kYield) budget = 0;
        ++path.pc;
      } else if (instruction.flow == Flow::kBranch && mask == path.mask) {
        path.pc = static_cast<std::uint32_t>(instruction.offset);
      } else {
        divert(warp, instruction, path, mask);
        return;
      }
    } while (path.pc < meeting && budget > 0);
  } catch (const Trap& trap) {
    throw Trap(std::string(trap.what()) + ", at `" + std::string(launch.kernel->text[path.pc]) +
               "`");
  }
  add_path(warp, path);
}

/// Runs the lanes that are furthest behind, so that divided lanes meet again. False if none can
/// run.
bool run_warp(Warp& warp, std::int64_t budget) {
  while (budget > 0) {
    Path* first = nullptr;
    for (Path& path : warp.paths) {
      if (path.state == State::kReady && (first == nullptr || path.pc < first->pc)) first = &path;
    }
    if (first == nullptr) return false;
    const Path path = std::exchange(*first, warp.paths.back());
    warp.paths.pop_back();
    std::uint32_t meeting = ~0U;
    for (const Path& other : warp.paths) {
      if (other.pc > path.pc) meeting = std::min(meeting, other.pc);
    }
    run_path(warp, path, meeting, budget);
  }
  return true;
}

void release_barrier(Block& block) {
  for (Warp& warp : block.warps) {
    for (const Path& path : std::exchange(warp.paths, {})) {
      const Instruction& instruction = block.launch->kernel->code[path.pc];
      instruction.run(warp, instruction, path.mask);
      add_path(warp, {path.pc + 1, path.mask});
    }
  }
  block.arrived = block.votes = 0;
  ++block.barriers;
}

}  // namespace

void run(Launch& launch, std::uint64_t seed) {
  static std::array<Block, kResidentBlocks> blocks;  // their memory serves all launches
  const std::uint64_t count = std::uint64_t{launch.grid[0]} * launch.grid[1] * launch.grid[2];
  std::uint64_t started = 0;
  std::vector<Warp*> ready;
  const auto wake = [&](Block& block) {
    if (block.alive == 0 && started < count) start(block, launch, started++);
    for (Warp& warp : block.warps) {
      if (!warp.paths.empty()) ready.push_back(&warp);
    }
  };
  race_finder.start_launch();
  std::ranges::for_each(blocks, wake);

  std::minstd_rand random(seed);
  for (std::size_t turn = 0; !ready.empty(); ++turn) {
    const std::size_t chosen = (seed == 0 ? turn : random()) % ready.size();
    Warp& warp = *ready[chosen];
    if (run_warp(warp, std::int64_t{1} << (seed == 0 ? 16 : random() % 14))) continue;
    ready.erase(ready.begin() + static_cast<std::ptrdiff_t>(chosen));
    Block& block = *warp.block;
    if (std::ranges::any_of(ready, [&](const Warp* other) { return other->block == &block; }))
      continue;
    if (block.arrived != block.alive)
      throw Trap("a deadlock: lanes wait for others that never come");
    if (block.alive > 0) {
      release_barrier(block);
    } else {
      count_sectors(block);
    }
    wake(block);
  }
}

}  // namespace ldatrain::ptx
