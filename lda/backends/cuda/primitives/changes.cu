// A message starts with a Run for each kWordsPerBlock words. A change is one unit: the topic, the
// word within its run, and a signed amount. A larger amount than that holds takes several units.
#include "lda/backends/cuda/primitives/changes.hpp"
#include "lda/backends/cuda/primitives/warp.cuh"

namespace ldatrain::lda::cuda {
namespace {

constexpr std::uint32_t kWordShift = 16;
constexpr std::uint32_t kAmountShift = 21;
constexpr int kLargestAmount = (1 << (31 - kAmountShift)) - 1;
static_assert(kWordsPerBlock == 1U << (kAmountShift - kWordShift));

struct Run {
  std::uint32_t start_low;  ///< In units, from the start of the message.
  std::uint32_t start_high;
  std::uint32_t size;
};

std::uint64_t run_units(std::uint32_t words) {
  return alias::divide_up(words, kWordsPerBlock) * sizeof(Run) / sizeof(std::uint32_t);
}

/// Calls `visit(word, topic, amount)` for this thread's part of the block's changes.
template <class Visit>
__device__ void for_each_change(const WordCounts& own, const std::uint32_t* sent,
                                const Visit& visit) {
  for_each_word(own.words, [&](std::uint32_t word) {
    const CountTable table = own.of(word);
    for (std::uint32_t slot = lane(); slot < table.size(); slot += kWarp) {
      const auto [topic, count] = table.entry(slot);
      auto amount = static_cast<int>(count);
      if (sent != nullptr && table.is_dense())
        amount -= static_cast<int>(sent[own.offsets[word] + slot]);
      while (amount != 0) {
        const int part = max(-kLargestAmount, min(amount, kLargestAmount));
        visit(word, topic, part);
        amount -= part;
      }
    }
  });
}

__global__ void __launch_bounds__(kWordThreads)
    gather_changes(WordCounts own, std::uint32_t* sent, WordCounts sum, Outbox outbox) {
  __shared__ std::uint32_t run_size;
  __shared__ std::uint64_t run_start;
  if (threadIdx.x == 0) run_size = 0;
  __syncthreads();
  std::uint32_t mine = 0;
  for_each_change(own, sent, [&](std::uint32_t, std::uint32_t, int) { ++mine; });
  const std::uint32_t place = mine > 0 ? atomicAdd(&run_size, mine) : 0;
  __syncthreads();
  if (threadIdx.x == 0) {
    run_start = atomicAdd(as_atomic(outbox.length), run_size);
    reinterpret_cast<Run*>(outbox.units.data())[blockIdx.x] = {
        static_cast<std::uint32_t>(run_start), static_cast<std::uint32_t>(run_start >> 32),
        run_size};
  }
  __syncthreads();
  std::uint32_t* next = outbox.units.data() + run_start + place;
  for_each_change(own, sent, [&](std::uint32_t word, std::uint32_t topic, int amount) {
    *next++ = topic | ((word % kWordsPerBlock) << kWordShift) |
              (static_cast<std::uint32_t>(amount) << kAmountShift);
  });
  for_each_word(own.words, [&](std::uint32_t word) {
    const CountTable table = own.of(word);
    for (std::uint32_t slot = lane(); slot < table.size(); slot += kWarp) {
      const std::uint64_t at = own.offsets[word] + slot;
      if (!table.is_dense()) {
        sum.slots[at] = 0;
      } else if (sent != nullptr) {
        sent[at] = table[slot];
      }
      if (table[slot] != 0) table[slot] = 0;
    }
  });
}

__global__ void __launch_bounds__(kWordThreads)
    apply_changes(const std::uint32_t* message, WordCounts sum) {
  const Run run = reinterpret_cast<const Run*>(message)[blockIdx.x];
  const std::uint32_t* units = message + ((std::uint64_t{run.start_high} << 32) | run.start_low);
  for (std::uint32_t i = threadIdx.x; i < run.size; i += kWordThreads) {
    const std::uint32_t word =
        (blockIdx.x * kWordsPerBlock) + ((units[i] >> kWordShift) % kWordsPerBlock);
    sum.of(word).add(units[i] & 0xffff, static_cast<int>(units[i]) >> kAmountShift);
  }
}

__global__ void start_message(std::uint64_t* length, std::uint64_t units) { *length = units; }

}  // namespace

std::uint64_t room_for_changes(std::uint32_t words, std::uint64_t changes, std::uint64_t tokens) {
  return run_units(words) + changes + (tokens / kLargestAmount);
}

void list_changes(WordCounts own, std::uint32_t* sent, WordCounts sum, Outbox outbox,
                  cudaStream_t stream) {
  launch("start_message", start_message, {1, 1}, stream, outbox.length, run_units(own.words));
  launch("gather_changes", gather_changes, covering(own.words, kWordsPerBlock, kWordThreads),
         stream, own, sent, sum, outbox);
}

void add_changes(std::span<const std::uint32_t> message, WordCounts sum, cudaStream_t stream) {
  launch("apply_changes", apply_changes, covering(sum.words, kWordsPerBlock, kWordThreads), stream,
         message.data(), sum);
}

}  // namespace ldatrain::lda::cuda
