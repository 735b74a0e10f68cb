#include "lda/backends/cuda/primitives/nccl.hpp"

#include <dlfcn.h>
#include <fmt/format.h>

#include <algorithm>
#include <type_traits>
#include <utility>
#include <vector>

#include "alias/cuda/runtime.hpp"
#include "corpus/base/error.hpp"

#if __has_include(<nccl.h>)
#include <nccl.h>
#endif

namespace ldatrain::lda::cuda {
namespace {

// Where NCCL's own header is at hand, the declarations must agree with it.
#if __has_include(<nccl.h>)
template <class T>
using EnumAsInt = std::conditional_t<std::is_enum_v<T> && sizeof(T) == sizeof(int), int,
                                     std::conditional_t<std::is_same_v<T, ncclResult_t*>, int*, T>>;

template <class Own, class Result, class... Parameters>
constexpr bool is_declared_as(Own NcclApi::* /*own*/, Result (* /*theirs*/)(Parameters...)) {
  return std::is_same_v<Own, EnumAsInt<Result> (*)(EnumAsInt<Parameters>...)>;
}

static_assert(is_declared_as(&NcclApi::comm_init_all, ncclCommInitAll) &&
              is_declared_as(&NcclApi::comm_destroy, ncclCommDestroy) &&
              is_declared_as(&NcclApi::comm_abort, ncclCommAbort) &&
              is_declared_as(&NcclApi::comm_get_async_error, ncclCommGetAsyncError) &&
              is_declared_as(&NcclApi::get_error_string, ncclGetErrorString) &&
              is_declared_as(&NcclApi::group_start, ncclGroupStart) &&
              is_declared_as(&NcclApi::group_end, ncclGroupEnd) &&
              is_declared_as(&NcclApi::broadcast, ncclBroadcast) &&
              is_declared_as(&NcclApi::all_reduce, ncclAllReduce));
static_assert(NcclApi::kSuccess == ncclSuccess);
static_assert(NcclApi::kSum == ncclSum);
static_assert(NcclApi::kUint8 == ncclUint8 && NcclApi::kUint64 == ncclUint64);
#endif

/// The library stays loaded, as its threads may outlive a communicator.
NcclApi load_nccl() {
  const auto found = [](void* address) {
    if (address != nullptr) return address;
    throw corpus::InputError(fmt::format(
        "train.devices lists several GPUs, which needs NCCL, but it cannot be loaded ({}); install "
        "NCCL 2 where LD_LIBRARY_PATH finds it, or list one GPU",
        dlerror()));  // NOLINT(concurrency-mt-unsafe)
  };
  void* library = found(dlopen(NcclApi::kLibrary, RTLD_NOW));
  const auto load = [&]<class Function>(Function& function, const char* name) {
    function = reinterpret_cast<Function>(found(dlsym(library, name)));
  };
  NcclApi api{};
  load(api.comm_init_all, "ncclCommInitAll");
  load(api.comm_destroy, "ncclCommDestroy");
  load(api.comm_abort, "ncclCommAbort");
  load(api.comm_get_async_error, "ncclCommGetAsyncError");
  load(api.get_error_string, "ncclGetErrorString");
  load(api.group_start, "ncclGroupStart");
  load(api.group_end, "ncclGroupEnd");
  load(api.broadcast, "ncclBroadcast");
  load(api.all_reduce, "ncclAllReduce");
  return api;
}

}  // namespace

class Nccl::Communicators final : public alias::cuda::Peers {
 public:
  explicit Communicators(std::span<const int> gpus) : api_(load_nccl()) {
    std::vector<ncclComm*> comms(gpus.size());
    require(api_.comm_init_all(comms.data(), static_cast<int>(gpus.size()), gpus.data()),
            "connecting the GPUs");
    comms_ = std::move(comms);
  }
  Communicators(const Communicators&) = delete;
  Communicators& operator=(const Communicators&) = delete;
  // Destroying a communicator would wait for its queued work, which may never end.
  ~Communicators() override {
    const auto is_idle = [](cudaStream_t stream) { return cudaStreamQuery(stream) == cudaSuccess; };
    if (!std::ranges::all_of(streams_, is_idle)) abandon();
    for (ncclComm* comm : comms_) api_.comm_destroy(comm);
  }

  // One thread must make all sides' calls in a group, or the first would wait for the others.
  void together(const SideOf& side_of, const Call& call) {
    verify_connections();
    streams_.clear();
    int result = api_.group_start();
    for (std::size_t rank = 0; rank < comms_.size() && result == NcclApi::kSuccess; ++rank) {
      const Side side = side_of(rank);
      streams_.push_back(side.stream);
      result = call(api_, side, comms_[rank]);
    }
    const int ended = api_.group_end();
    require(result == NcclApi::kSuccess ? ended : result, "exchanging counts");
  }

  // NCCL knows of a broken connection, but only its stream tells of a fault on a GPU.
  void verify() override {
    verify_connections();
    for (cudaStream_t stream : streams_) {
      const cudaError_t result = cudaStreamQuery(stream);
      if (result != cudaErrorNotReady) alias::cuda::check(result, "waiting for the other GPUs");
    }
  }

  void abandon() noexcept override {
    for (ncclComm* comm : std::exchange(comms_, {})) api_.comm_abort(comm);
  }

 private:
  void verify_connections() {
    if (comms_.empty()) throw alias::cuda::DeviceError("NCCL was stopped by an earlier failure");
    for (ncclComm* comm : comms_) {
      int error = NcclApi::kSuccess;
      const int result = api_.comm_get_async_error(comm, &error);
      require(result == NcclApi::kSuccess ? error : result, "exchanging counts");
    }
  }

  void require(int result, const char* doing) {
    if (result == NcclApi::kSuccess) return;
    abandon();
    throw alias::cuda::DeviceError(
        fmt::format("NCCL failed while {}: {} (NCCL_DEBUG=WARN says more)", doing,
                    api_.get_error_string(result)));
  }

  NcclApi api_;
  std::vector<ncclComm*> comms_;       ///< None once they are abandoned.
  std::vector<cudaStream_t> streams_;  ///< Of the last collective.
};

Nccl::Nccl(std::span<const int> gpus) : communicators_(std::make_shared<Communicators>(gpus)) {}

void Nccl::together(const SideOf& side_of, const Call& call) const {
  alias::cuda::watch(communicators_);
  communicators_->together(side_of, call);
}

void Nccl::broadcast(std::size_t root, std::size_t bytes, const SideOf& side_of) const {
  together(side_of, [&](const NcclApi& api, const Side& side, ncclComm* comm) {
    return api.broadcast(side.memory, side.memory, bytes, NcclApi::kUint8, static_cast<int>(root),
                         comm, side.stream);
  });
}

void Nccl::sum(std::size_t size, const SideOf& side_of) const {
  together(side_of, [&](const NcclApi& api, const Side& side, ncclComm* comm) {
    return api.all_reduce(side.memory, side.memory, size, NcclApi::kUint64, NcclApi::kSum, comm,
                          side.stream);
  });
}

}  // namespace ldatrain::lda::cuda
