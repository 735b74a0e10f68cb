// Planted faults that the interpreter must catch, and counts that it must get right.
#include <gtest/gtest.h>

#include "alias/cuda/launch.cuh"
#include "tests/ptx/control.hpp"

namespace ldatrain::alias::cuda {
namespace {

template <class Kernel, class... Arguments>
std::vector<int> run(Kernel kernel, Shape shape, std::size_t size, Arguments... arguments) {
  const DeviceArray<int> array = upload(std::vector<int>(size), nullptr);
  launch("planted", kernel, shape, nullptr, array.data(), arguments...);
  return download(array.span(), nullptr);
}

enum class Barrier : std::uint8_t { kNone, kWarp, kBlock };

__global__ void reverse(int* out, Barrier barrier) {
  __shared__ int values[64];
  values[threadIdx.x] = static_cast<int>(threadIdx.x);
  if (barrier == Barrier::kWarp) __syncwarp();
  if (barrier == Barrier::kBlock) __syncthreads();
  out[threadIdx.x] = values[blockDim.x - 1 - threadIdx.x];
}

TEST(Interpreter, CatchesAMissingBarrier) {
  EXPECT_EQ(run(reverse, {1, 64}, 64, Barrier::kBlock).front(), 63);
  EXPECT_EQ(run(reverse, {1, 32}, 32, Barrier::kWarp).front(), 31);
  EXPECT_DEATH(run(reverse, {1, 64}, 64, Barrier::kWarp),
               "a race.*shared.*in the kernel .*reverse");
  EXPECT_DEATH(run(reverse, {1, 32}, 32, Barrier::kNone), "a race");
}

enum class Sharing : std::uint8_t {
  kAtomicAdds,
  kPlainAdds,
  kSameStores,
  kOwnStores,
  kReadOfSum,
  kOwnBytes
};

__global__ void share(int* out, Sharing sharing) {
  if (sharing == Sharing::kAtomicAdds) atomicAdd(out, 1);
  if (sharing == Sharing::kPlainAdds) *out += 1;
  if (sharing == Sharing::kSameStores) *out = 7;
  if (sharing == Sharing::kOwnStores) *out = static_cast<int>(blockIdx.x);
  if (sharing == Sharing::kOwnBytes) reinterpret_cast<char*>(out)[blockIdx.x] += 1;
  if (sharing != Sharing::kReadOfSum) return;
  if (blockIdx.x == 0) out[1] = out[0];
  if (blockIdx.x == 199) atomicAdd(out, 1);
}

TEST(Interpreter, CatchesARaceBetweenBlocks) {
  EXPECT_EQ(run(share, {200, 1}, 1, Sharing::kAtomicAdds).front(), 200);
  EXPECT_EQ(run(share, {200, 1}, 1, Sharing::kSameStores).front(), 7);
  EXPECT_EQ(run(share, {4, 1}, 1, Sharing::kOwnBytes).front(), 0x01010101);
  // The blocks of the last race are so far apart that they never run at the same time.
  for (const Sharing racy : {Sharing::kPlainAdds, Sharing::kOwnStores, Sharing::kReadOfSum}) {
    EXPECT_DEATH(run(share, {200, 1}, 2, racy), "a race in global memory between block.*share");
  }
}

/// The last block to finish sums what all have stored. Element 0 counts the finished blocks.
__global__ void sum_in_last_block(int* out, bool has_fence) {
  out[2 + blockIdx.x] = static_cast<int>(blockIdx.x);
  if (has_fence) __threadfence();
  if (atomicAdd(out, 1) + 1U != gridDim.x) return;
  for (std::uint32_t block = 0; block < gridDim.x; ++block) out[1] += out[2 + block];
  out[0] = 0;
}

TEST(Interpreter, AFenceOrdersBlocks) {
  EXPECT_EQ(run(sum_in_last_block, {10, 1}, 12, true)[1], 45);
  EXPECT_DEATH(run(sum_in_last_block, {10, 1}, 12, false), "a race in global memory");
}

__global__ void write_at(int* out, int byte) {
  *reinterpret_cast<int*>(reinterpret_cast<char*>(out) + byte) = 1;
}

TEST(Interpreter, CatchesBadAddresses) {
  EXPECT_EQ(run(write_at, {1, 1}, 2, 4).back(), 1);
  EXPECT_DEATH(run(write_at, {1, 1}, 2, 8), "out of bounds.*at `st.global.*write_at");
  EXPECT_DEATH(run(write_at, {1, 1}, 2, 2), "misaligned");
  EXPECT_DEATH(run(reverse, {1, 65}, 65, Barrier::kBlock), "out of bounds in shared memory");
  int on_host = 0;  // NOLINT(misc-const-correctness)
  EXPECT_DEATH((launch("planted", write_at, {1, 1}, nullptr, &on_host, 0), synchronize(nullptr)),
               "a host pointer");
}

TEST(Interpreter, CatchesAnOverrunIntoTheNextArray) {
  const DeviceArray<std::byte> memory(3 * Arena::kAlignment);
  Arena arena(memory.data());
  arena.take<int>(64);
  const std::span<int> middle = arena.take<int>(64);
  arena.take<int>(64);
  const auto write = [&](int byte) {
    launch("planted", write_at, {1, 1}, nullptr, middle.data(), byte);
    synchronize(nullptr);
  };
  write(252);
  EXPECT_EQ(download(memory.span(), nullptr)[256 + 252], std::byte{1});
  for (const int byte : {256, 400, -4}) EXPECT_DEATH(write(byte), "out of bounds.*write_at");
  EXPECT_DEATH(download(std::span(middle.data(), 65), nullptr), "out of bounds.*in a copy");
}

TEST(Interpreter, RefusesLaunchesBeyondTheCard) {
  EXPECT_DEATH(run(write_at, {1, 1025}, 1, 0), "block size");
  EXPECT_DEATH(run(write_at, {{1, 65536}, 1}, 1, 0), "grid size");
  EXPECT_DEATH(run(write_at, {1, 1, 49153}, 1, 0), "too much shared memory");
}

__global__ void sine(int* out, float x) { *out = __float_as_int(__sinf(x)); }

__global__ void abandon(int* out) {
  if (threadIdx.x == 0) {
    *out = __shfl_sync(kAllLanes, *out, 1);
  } else {
    __syncthreads();
  }
}

TEST(Interpreter, StopsAtTheUnknownAndAtDeadlock) {
  EXPECT_DEATH(run(sine, {1, 1}, 1, 1.0F), "unknown.*sin.approx.*sine");
  EXPECT_DEATH(run(abandon, {1, 32}, 1), "deadlock");
}

TEST(Interpreter, PoisonsMemoryAndDefersWork) {
  const Stream stream = make_stream();
  const DeviceArray<int> array(1);
  const PinnedArray<int> pinned(1);
  *pinned.data() = 0;
  copy(array.data(), 1, pinned.data(), stream.get());
  EXPECT_EQ(*pinned.data(), 0);
  synchronize(stream.get());
  EXPECT_EQ(*pinned.data(), static_cast<int>(0xcdcdcdcd));
}

TEST(Interpreter, KeepsDevicesApart) {
  ptx::control()->devices = 2;
  check(cudaSetDevice(1), "choosing a device");
  const DeviceArray<int> array(1);
  const Stream stream = make_stream();
  const Event event = make_event();
  EXPECT_EQ(run(write_at, {1, 1}, 1, 0).front(), 1);
  check(cudaSetDevice(0), "choosing a device");
  EXPECT_DEATH(
      (launch("planted", write_at, {1, 1}, nullptr, array.data(), 0), synchronize(nullptr)),
      "the memory of another device.*write_at");
  EXPECT_DEATH(download(array.span(), nullptr), "the memory of another device");
  EXPECT_DEATH(fill_bytes(array.span(), 0, stream.get()), "a stream of another device");
  EXPECT_DEATH(cudaEventRecord(event.get(), nullptr), "an event of another device");
  EXPECT_THROW(check(cudaSetDevice(2), "choosing a device"), DeviceError);
}

__device__ __noinline__ int add_neighbours(const int* values, int last) {
  return last == 0 ? values[0] : values[last] + values[last - 1];
}

__global__ void call_with_local_memory(int* out) {
  int values[32];
  for (int i = 0; i < 32; ++i) values[i] = i * i;
  out[threadIdx.x] =
      add_neighbours(values, static_cast<int>(threadIdx.x)) + add_neighbours(values, 1);
}

TEST(Interpreter, RunsCalls) {
  EXPECT_EQ(run(call_with_local_memory, {1, 4}, 4), (std::vector{1, 2, 6, 14}));
}

__global__ void strided(int* array, std::uint32_t stride) {
  __shared__ int values[32 * 32];
  const std::uint32_t i = threadIdx.x * stride;
  values[i] = array[i];
  __syncthreads();
  array[1024 + grid_rank()] = values[0];
}

TEST(Interpreter, CountsSectorsAndBankConflicts) {
  ptx::control()->counts_traffic = true;
  const std::array<std::uint32_t, 3> cases[] = {{1, 4, 0}, {2, 8, 1}, {9, 32, 0}, {32, 32, 31}};
  for (const auto [stride, sectors, conflicts] : cases) {
    const ptx::Traffic& traffic = ptx::control()->traffic = {};
    run(strided, {2, 32}, 1024 + 64, stride);
    EXPECT_EQ(traffic.sectors_read, 2 * sectors);
    EXPECT_EQ(traffic.sectors_written, 2 * 4);
    EXPECT_EQ(traffic.sector_requests, 2 * (sectors + 4));
    EXPECT_EQ(traffic.bank_conflicts, 2 * conflicts);
  }
}

__global__ void write_spaced(int* out, std::uint32_t stride, bool reads) {
  const std::uint32_t i = threadIdx.x * stride;
  out[i] = reads ? out[i] + 1 : 1;
}

TEST(Interpreter, CountsPartlyWrittenSectorsUnlessTheyWereRead) {
  ptx::control()->counts_traffic = true;
  const std::array<std::uint32_t, 5> cases[] = {
      {32, 1, 0, 4, 0}, {33, 1, 0, 5, 1}, {32, 2, 0, 8, 8}, {32, 2, 1, 8, 0}};
  for (const auto [threads, stride, reads, written, partly] : cases) {
    const ptx::Traffic& traffic = ptx::control()->traffic = {};
    run(write_spaced, {1, threads}, 64, stride, reads != 0);
    EXPECT_EQ(traffic.sectors_written, written);
    EXPECT_EQ(traffic.sectors_partly_written, partly);
  }
}

}  // namespace
}  // namespace ldatrain::alias::cuda
