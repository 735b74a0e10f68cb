// The calls of NCCL that the product makes, for the devices of one process.
#include <algorithm>
#include <cstring>
#include <functional>
#include <memory>
#include <utility>

#include "lda/backends/cuda/primitives/nccl.hpp"
#include "tests/ptx/host.hpp"

struct ncclComm {  // NOLINT(readability-identifier-naming)
  int device;
  std::size_t rank;
  std::size_t ranks;

  /// What the ranks of a communicator share.
  struct Common {
    bool has_lost_a_peer = false;
    bool is_aborted = false;
  };
  std::shared_ptr<Common> common;
};

namespace ldatrain::ptx {
namespace {

using lda::cuda::NcclApi;

constexpr int kSystemError = 2;
constexpr int kRemoteError = 6;
constexpr int kNoRoot = -1;

/// One device's side of a broadcast, or with kNoRoot of a sum.
struct Side {
  const void* from;
  void* to;
  std::size_t bytes;
  int root;
  ncclComm comm;
  cudaStream_t stream;
};

bool is_in_group = false;
std::vector<Side> group;

int join_group(const Side& side) {
  if (!is_in_group) stop("a collective outside a group, where it would wait for ever");
  if (queue_of(side.stream).device != side.comm.device) stop("a stream of another device, in NCCL");
  group.push_back(side);
  return NcclApi::kSuccess;
}

void run_collective(const std::vector<Side>& sides) {
  const std::size_t bytes = sides.front().bytes;
  std::vector<std::uint64_t> sum((bytes + 7) / 8);
  for (const Side& side : sides) {
    if (side.root != kNoRoot && std::cmp_not_equal(side.root, side.comm.rank)) continue;
    std::vector<std::uint64_t> term(sum.size());
    std::memcpy(term.data(), on_host(side.from, bytes, side.comm.device), bytes);
    std::ranges::transform(sum, term, sum.begin(), std::plus());
  }
  for (const Side& side : sides) {
    std::memcpy(on_host(side.to, bytes, side.comm.device), sum.data(), bytes);
  }
}

/// The first stream does the work once all have come to it, and the others wait for that. If a
/// peer is lost or has had a fault, they wait until the communicator is aborted.
void queue_collective(std::vector<Side> sides, bool is_lost) {
  std::ranges::sort(sides, {}, [](const Side& side) { return side.comm.rank; });
  for (std::size_t i = 0; i < sides.size(); ++i) {
    if (sides[i].comm.rank != i || sides[i].comm.ranks != sides.size() ||
        sides[i].bytes != sides[0].bytes || sides[i].root != sides[0].root) {
      stop("a group needs one and the same collective on every device");
    }
  }
  Streams::Queue& first = queue_of(sides.at(0).stream);
  for (const Side& side : sides) first.steps.push_back({queue_of(side.stream).end(), {}});
  const auto common = sides[0].comm.common;
  const auto is_done = std::make_shared<bool>(false);
  const auto work = [=, is_reported = is_counted()] {
    common->has_lost_a_peer = common->has_lost_a_peer || is_lost;
    *is_done = !common->has_lost_a_peer && !common->is_aborted &&
               std::ranges::none_of(sides, [](const Side& side) {
                 return control()->faulted_devices.contains(side.comm.device);
               });
    if (!*is_done) return;
    run_collective(sides);
    if (is_reported) control()->collective_bytes += sides[0].bytes;
  };
  first.steps.push_back({{}, work});
  for (const Side& side : sides) {
    if (control()->faulted_devices.contains(side.comm.device)) continue;
    queue_of(side.stream).steps.push_back({first.end(), {}, [=] {
                                             return !*is_done && !common->is_aborted;
                                           }});
  }
}

}  // namespace
}  // namespace ldatrain::ptx

using namespace ldatrain::ptx;  // NOLINT(google-build-using-namespace)

// NOLINTBEGIN(readability-*, bugprone-reserved-identifier, misc-use-internal-linkage)
extern "C" {

void* __real_dlopen(const char* name, int flags);

/// The program itself serves as NCCL's library.
void* __wrap_dlopen(const char* name, int flags) {
  if (name == nullptr || std::strcmp(name, NcclApi::kLibrary) != 0)
    return __real_dlopen(name, flags);
  return __real_dlopen(control()->nccl != 0 ? nullptr : "/nowhere/libnccl.so.2", flags);
}

int ncclCommInitAll(ncclComm** comms, int count, const int* devices) {
  const auto common = std::make_shared<ncclComm::Common>();
  for (std::size_t i = 0; std::cmp_less(i, count); ++i) {
    if (std::cmp_greater_equal(devices[i], control()->devices) ||
        std::count(devices, devices + count, devices[i]) > 1) {
      stop("a wrong or repeated device, in NCCL");
    }
    comms[i] = new ncclComm{devices[i], i, static_cast<std::size_t>(count), common};
  }
  return NcclApi::kSuccess;
}

int ncclCommDestroy(ncclComm* comm) {
  delete comm;
  return NcclApi::kSuccess;
}

int ncclCommAbort(ncclComm* comm) {
  comm->common->is_aborted = true;
  return ncclCommDestroy(comm);
}

/// Like NCCL, it knows of a lost connection, but not of a fault on a device.
int ncclCommGetAsyncError(ncclComm* comm, int* error) {
  *error = comm->common->has_lost_a_peer ? kRemoteError : NcclApi::kSuccess;
  return NcclApi::kSuccess;
}

const char* ncclGetErrorString(int result) {
  return result == kRemoteError ? "remote process exited or there was a network error"
                                : "unhandled system error";
}

int ncclGroupStart() {
  is_in_group = true;
  return NcclApi::kSuccess;
}

int ncclGroupEnd() {
  is_in_group = false;
  std::vector<Side> sides = std::exchange(group, {});
  if (is_counted() && ++control()->collectives == control()->failing_collective)
    return kSystemError;
  queue_collective(std::move(sides),
                   is_counted() && control()->collectives == control()->lost_collective);
  return NcclApi::kSuccess;
}

int ncclBroadcast(const void* from, void* to, std::size_t size, int type, int root, ncclComm* comm,
                  cudaStream_t stream) {
  if (type != NcclApi::kUint8) stop("an unknown type, in NCCL");
  return join_group({from, to, size, root, *comm, stream});
}

int ncclAllReduce(const void* from, void* to, std::size_t size, int type, int operation,
                  ncclComm* comm, cudaStream_t stream) {
  if (type != NcclApi::kUint64 || operation != NcclApi::kSum) stop("an unknown reduction, in NCCL");
  return join_group({from, to, 8 * size, kNoRoot, *comm, stream});
}

}  // extern "C"
// NOLINTEND(readability-*, bugprone-reserved-identifier, misc-use-internal-linkage)

static_assert(std::is_same_v<decltype(&ncclCommInitAll), decltype(NcclApi::comm_init_all)>);
static_assert(std::is_same_v<decltype(&ncclBroadcast), decltype(NcclApi::broadcast)>);
static_assert(std::is_same_v<decltype(&ncclAllReduce), decltype(NcclApi::all_reduce)>);
