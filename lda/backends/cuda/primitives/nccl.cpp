#include "lda/backends/cuda/primitives/nccl.hpp"

#include <dlfcn.h>
#include <fmt/format.h>

#include <type_traits>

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
using EnumAsInt = std::conditional_t<std::is_enum_v<T> && sizeof(T) == sizeof(int), int, T>;

template <class Own, class Result, class... Parameters>
constexpr bool is_declared_as(Own NcclApi::* /*own*/, Result (* /*theirs*/)(Parameters...)) {
  return std::is_same_v<Own, EnumAsInt<Result> (*)(EnumAsInt<Parameters>...)>;
}

static_assert(is_declared_as(&NcclApi::comm_init_all, ncclCommInitAll) &&
              is_declared_as(&NcclApi::comm_destroy, ncclCommDestroy) &&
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
  load(api.get_error_string, "ncclGetErrorString");
  load(api.group_start, "ncclGroupStart");
  load(api.group_end, "ncclGroupEnd");
  load(api.broadcast, "ncclBroadcast");
  load(api.all_reduce, "ncclAllReduce");
  return api;
}

}  // namespace

Nccl::Nccl(std::span<const int> gpus) : api_(load_nccl()), comms_(gpus.size()) {
  verify(api_.comm_init_all(comms_.data(), static_cast<int>(gpus.size()), gpus.data()),
         "connecting the GPUs");
}

Nccl::~Nccl() {
  for (ncclComm* comm : comms_) api_.comm_destroy(comm);
}

void Nccl::verify(int result, const char* doing) const {
  if (result == NcclApi::kSuccess) return;
  throw alias::cuda::DeviceError(fmt::format("NCCL failed while {}: {}; NCCL_DEBUG=WARN says more",
                                             doing, api_.get_error_string(result)));
}

// One thread must make all sides' calls in a group, or the first would wait for the others.
void Nccl::together(const std::function<int(std::size_t)>& call) const {
  int result = api_.group_start();
  for (std::size_t rank = 0; rank < comms_.size() && result == NcclApi::kSuccess; ++rank) {
    result = call(rank);
  }
  const int ended = api_.group_end();
  verify(result == NcclApi::kSuccess ? ended : result, "exchanging counts");
}

void Nccl::broadcast(std::size_t root, std::size_t bytes, const SideOf& side_of) const {
  together([&](std::size_t rank) {
    const Side side = side_of(rank);
    return api_.broadcast(side.memory, side.memory, bytes, NcclApi::kUint8, static_cast<int>(root),
                          comms_[rank], side.stream);
  });
}

void Nccl::sum(std::size_t size, const SideOf& side_of) const {
  together([&](std::size_t rank) {
    const Side side = side_of(rank);
    return api_.all_reduce(side.memory, side.memory, size, NcclApi::kUint64, NcclApi::kSum,
                           comms_[rank], side.stream);
  });
}

}  // namespace ldatrain::lda::cuda
