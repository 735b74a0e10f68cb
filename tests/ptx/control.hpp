#pragma once

#include <cstdint>
#include <optional>
#include <set>
#include <string>

/// What a test can set in, and read from, the PTX interpreter. See docs/internals/interpreter.md.
namespace ldatrain::ptx {

/// What the launches so far have done.
struct Traffic {
  std::uint64_t instructions = 0;  ///< Summed over threads.
  std::uint64_t fp64_instructions = 0;
  std::uint64_t sectors_read = 0;  ///< Each once for each block.
  std::uint64_t sectors_written = 0;
  std::uint64_t sectors_partly_written = 0;  ///< Those that the block neither fills nor reads.
  std::uint64_t sector_requests = 0;         ///< Each once for each instruction of a warp.
  std::uint64_t bank_conflicts = 0;
};

struct Control {
  // Settings. Each starts from the environment variable beside it.
  std::uint64_t schedule = 1;                ///< PTX_SCHEDULE: a seed, or 0 for plain order.
  std::string card = "t4";                   ///< PTX_CARD: one of kCards, or none.
  std::uint64_t devices = 1;                 ///< PTX_DEVICES: how many such cards there are.
  std::uint64_t nccl = 1;                    ///< PTX_NCCL: 0 if it is not installed.
  std::uint64_t driver = 0;                  ///< PTX_DRIVER: its CUDA version, or 0 for none.
  std::optional<std::uint64_t> memory = {};  ///< PTX_MEMORY: bytes, in place of the card's own.
  std::uint64_t failing_allocation = 0;      ///< PTX_FAIL_ALLOCATION: which one fails, from 1.
  std::uint64_t failing_launch = 0;          ///< PTX_FAIL_LAUNCH
  std::uint64_t failing_collective = 0;      ///< PTX_FAIL_COLLECTIVE
  std::uint64_t faulting_kernel = 0;         ///< PTX_FAIL_KERNEL: which launch faults when it runs.
  std::uint64_t lost_collective = 0;         ///< PTX_LOSE_COLLECTIVE: which one never ends.
  std::string wrong_kernels = {};       ///< PTX_WRONG_KERNELS: a part of their names, or "all".
  std::uint64_t counts_self_check = 0;  ///< PTX_COUNT_SELF_CHECK: 1 to treat it as a job.
  std::uint64_t finds_races = 1;        ///< PTX_RACES: 0 for a faster run that finds none.
  std::string stats_file = {};          ///< PTX_STATS
  bool counts_traffic = false;          ///< Whether there is such a file.
  std::string totals_file = {};         ///< PTX_TOTALS

  // Counters. They leave out the self-check, except for peak_bytes and the last two.
  std::uint64_t allocations = 0;
  std::uint64_t peak_bytes = 0;
  std::uint64_t launches = 0;
  std::uint64_t collectives = 0;
  std::uint64_t collective_bytes = 0;  ///< Of those that have run, each counted once.
  std::uint64_t host_waits = 0;
  std::uint64_t bytes_to_device = 0;  ///< Of the copies from the host that were queued.
  std::uint64_t bytes_to_host = 0;
  Traffic traffic = {};
  std::uint64_t blocks_per_processor = 0;  ///< Of the last launch, by NVIDIA's occupancy rules.
  double interpreter_seconds = 0;          ///< CPU time inside the runtime's calls.

  std::set<int> faulted_devices = {};  ///< They refuse all work.
};

/// Null in a program that is linked against the real runtime.
Control* control();

}  // namespace ldatrain::ptx
